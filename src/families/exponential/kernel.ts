import { Rational } from "../../algebra/rational.js";
import { blockCode, booleanLiteral, code, type Code, listCode } from "../../backends/typescript/code.js";
import { maximum } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import type { KernelPlan, KernelRequest } from "../../kernels/kernel-plan.js";
import { DOUBLING } from "../../kernels/one-step.js";
import { splitPlan } from "../../kernels/split-equations.js";
import { type Exponential, exponentialNodes, phiCombination, phiPade, type PhiSum } from "./method.js";

/** It leaves an error below 2⁻⁵³ for ‖z‖ ≤ 1. */
const PADE_DEGREE = 7;

const quotient = (value: Rational): Code =>
  value.isInteger || value.size > 100 ? code`${value.toNumber()}` : code`${Number(value.num)} / ${Number(value.den)}`;

function groupsCode(row: readonly PhiSum[]): Code {
  const terms = row.flatMap((entry, stage) => entry.map((term) => ({ ...term, stage })));
  const scales = new Map(terms.map(({ scale }) => [scale.toString(), scale]));
  return listCode(
    [...scales.values()].map((scale) => {
      const own = terms.filter((term) => term.scale.equals(scale));
      return code`{ scale: ${quotient(scale)}, terms: ${listCode(own.map(({ index, stage, coefficient }) => listCode([index, stage, quotient(coefficient)])))} }`;
    }),
  );
}

export function exponentialKernel(method: Exponential, request: KernelRequest): KernelPlan {
  const { A, b, bHat, isRosenbrock } = method;
  const { verdict, grid } = request;
  if (grid?.discretisation.mass) throw new Refusal("an exponential method needs a lumped mass");
  const highest = maximum([...A, b, bHat ?? []].flat(2).map(({ index }) => index)) + Number(isRosenbrock);
  const { numerator, denominator } = phiPade(highest, PADE_DEGREE);
  const nodes = exponentialNodes(method);
  const estimate = verdict.embeddedOrder
    ? b.map((weight, j) => phiCombination([weight, bHat![j]], [Rational.ONE, Rational.ONE.neg()]))
    : undefined;
  const approximant = [
    code`index: ${highest}`,
    code`numerator: ${listCode(numerator.map(quotient))}`,
    code`denominator: ${listCode(denominator.map(quotient))}`,
  ];
  const members = [
    code`isRosenbrock: ${booleanLiteral(isRosenbrock)}`,
    code`stages: ${blockCode(
      code`[`,
      A.slice(1).map((row, i) => code`{ node: ${quotient(nodes[i + 1])}, row: ${groupsCode(row)} }`),
      code`]`,
    )}`,
    code`result: ${groupsCode(b)}`,
    ...(estimate ? [code`estimate: ${groupsCode(estimate)}`] : []),
    code`approximant: ${blockCode(code`{`, approximant, code`}`)}`,
  ];
  const split = splitPlan(request, isRosenbrock);
  return {
    template: "exponential",
    construction: `new ExponentialKernel(${split.construction}, exponential)`,
    view: { ...split.view, object: blockCode(code`{`, members, code`}`).text },
    linearSystems: "none",
    isSplit: !isRosenbrock,
    estimateOrder: estimate && Math.min(verdict.order, verdict.embeddedOrder!) + 1,
    // The φ functions are good to about this.
    digits: 14,
    remarks: [
      ...(isRosenbrock
        ? ["L is the Jacobian at the start of each step."]
        : [split.remark, "L is the Jacobian of that part at the start of each step."]),
      "Its φ functions come from a Padé approximant for up to 32 equations, and otherwise from Arnoldi's method.",
      ...(estimate ? [] : [`${DOUBLING}.`]),
    ],
  };
}
