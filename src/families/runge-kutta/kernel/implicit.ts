// Diagonally and fully implicit kernels. The runtime iterates; what is emitted is all that the tableau decides.
import {
  type Coefficient,
  exactCoefficient,
  roundedCoefficient,
  ZERO_COEFFICIENT,
} from "../../../algebra/coefficient.js";
import { type Complex, modulus } from "../../../algebra/complex.js";
import { Rational } from "../../../algebra/rational.js";
import { surds } from "../../../algebra/surd.js";
import { code, listCode } from "../../../backends/typescript/code.js";
import { range } from "../../../common/arrays.js";
import { lazy } from "../../../common/lazy.js";
import { count } from "../../../common/words.js";
import { isOne, NamedConstants } from "../../../kernels/constants.js";
import type { KernelPlan, KernelRequest, MassSupport } from "../../../kernels/kernel-plan.js";
import { embeddedEstimate, nodeRemarks, snappedNodes } from "../../../kernels/one-step.js";
import { looksSymplectic } from "../analysis/structure.js";
import { implicitFormOf, type StageBlock } from "../implicit-form.js";
import { endsOnLastStage, nodesOf, type RungeKutta, structureOf } from "../method.js";
import { ImplicitSums } from "./implicit-sums.js";

export function massSupportOf(method: RungeKutta): MassSupport | undefined {
  if (structureOf(method) === "explicit") return undefined;
  const { blocks, resultFromChanges, stageOrder } = implicitFormOf(method);
  const hasExplicitStage = blocks.some((block) => !block.splitting && !isStart(method, block));
  const isStifflyAccurate = endsOnLastStage(method);
  if (hasExplicitStage || !(isStifflyAccurate || resultFromChanges)) return undefined;
  const isRadauLike = resultFromChanges !== undefined && stageOrder >= method.b.length - 1 && blocks.length === 1;
  return { soundIndex: !isStifflyAccurate ? 0 : isRadauLike ? 2 : 1, highestIndex: 2 };
}

function isStart({ A }: RungeKutta, { stages: [i] }: StageBlock): boolean {
  return i === 0 && A[0].every(({ value }) => surds.isZero(value));
}

export function implicitKernel(method: RungeKutta, { verdict, model }: KernelRequest): KernelPlan {
  const form = implicitFormOf(method);
  const constants = new NamedConstants();
  const hasStart = isStart(method, form.blocks[0]);
  const sums = new ImplicitSums(method, constants, hasStart ? 0 : undefined);
  const nodes = snappedNodes(nodesOf(method), verdict);
  const last = nodes.length - 1;
  const isStifflyAccurate = endsOnLastStage(method);

  const shifts: Complex<number>[] = [];
  const shiftIndex = (shift: Complex<number>) => {
    const known = shifts.findIndex(({ re, im }) => re === shift.re && im === shift.im);
    return known >= 0 ? known : shifts.push(shift) - 1;
  };
  const blocks = form.blocks.slice(hasStart ? 1 : 0).map(({ stages, splitting, inverse }) => {
    const label = stages.length === 1 ? `Stage${stages[0] + 1}` : `Stages${stages[0] + 1}To${stages.at(-1)! + 1}`;
    const evaluated = stages.map(String);
    if (!splitting) return { label, evaluated, explicit: sums.explicitStage(label, stages[0]), implicit: false };
    const own = splitting.eigenvalues.map(({ re, im }) =>
      shiftIndex({ re: surds.toNumber(re.value), im: surds.toNumber(im.value) }),
    );
    const implicit = {
      stages: listCode(stages).text,
      shifts: listCode(own).text,
      iteration: sums.iteration(stages, splitting),
      slopes: inverse ? sums.slopes(label, stages, inverse) : false,
    };
    return { label, evaluated: inverse ? [] : evaluated, explicit: false, implicit };
  });

  // The filter uses the factors of a real eigenvalue. An even number of stages may have none, and pays for one more.
  const filterShift = lazy(() => {
    const real = shifts.findLastIndex(({ re, im }) => im === 0 && re > 0);
    return real >= 0 ? real : shiftIndex({ re: modulus(shifts.at(-1)!), im: 0 });
  });
  // Without stiff accuracy, stiff components have an error of their own, which the filter would hide. But only the
  // filter divides by a mass matrix, so steps are doubled where there may be one.
  const mayUsePair = isStifflyAccurate || (model !== undefined && !model.problem.mass);
  const embedded = embeddedEstimate(mayUsePair ? method : { ...method, bHat: undefined }, nodes, verdict);
  const embeddedStage =
    embedded.differences && isStifflyAccurate ? method.A.findIndex((row) => agree(row, method.bHat!)) : -1;
  const derived =
    isStifflyAccurate &&
    !embedded.differences &&
    form.estimator &&
    form.estimator.order >= Math.floor(verdict.order / 2)
      ? form.estimator
      : undefined;

  const weights = embedded.differences
    ? [ZERO_COEFFICIENT, ...embedded.differences]
    : derived?.weights.map((weight) => scaled(weight, 1 / shifts[filterShift()].re));
  const estimate = weights &&
    embeddedStage < 0 && {
      sum: sums.estimate(weights, !isStifflyAccurate),
      filter: isStifflyAccurate && `${filterShift()}`,
    };

  const lastChange = method.b.map((_, j) => exactCoefficient(j === last ? surds.one : surds.zero));
  // Rounding errors would otherwise be the only drift in the energy.
  const compensates = model?.problem.hamiltonian !== undefined && looksSymplectic(method);
  const result = sums.result(isStifflyAccurate ? lastChange : form.resultFromChanges, compensates);
  const isInside = ({ value }: Coefficient) => Math.abs(surds.toNumber(value) - 0.5) < 0.499;
  const knots = form.estimator && form.stageOrder >= last ? range(0, last + 1).filter((i) => isInside(nodes[i])) : [];
  const nodeCodes = nodes.map((node, i) => (isOne(node) ? 1 : (constants.add(`c${i + 1}`, node) ?? 0)));
  const complexCount = shifts.filter(({ im }) => im !== 0).length;

  return {
    template: "implicit",
    construction: "new ImplicitKernel(context)",
    view: {
      nodes: listCode(nodeCodes).text,
      shifts: listCode(shifts.map(({ re, im }) => code`{ re: ${re}, im: ${im} }`)).text,
      knots: listCode(knots).text,
      blocks,
      result,
      compensates,
      estimate: estimate ?? false,
      comparedStages: embeddedStage >= 0 && `${last}, ${embeddedStage}`,
      hasEstimate: weights !== undefined,
      interpolates: knots.length > 0,
      reusedSlope: hasStart && isStifflyAccurate && `${last}`,
    },
    constants: constants.readBy([blocks, result, estimate, listCode(nodeCodes)]),
    linearSystems: complexCount > 0 ? "complex" : "real",
    estimateOrder: embedded.estimateOrder ?? (derived && derived.order + 1),
    digits: form.digits,
    remarks: [
      `The stages are solved by simplified Newton iteration, with ${count(shifts.length - complexCount, "real matrix", "real matrices")}${complexCount > 0 ? ` and ${complexCount} complex` : ""}.`,
      ...(derived ? [`The error estimate, of order ${derived.order}, is derived from the nodes.`] : embedded.remark),
      ...nodeRemarks(nodes),
    ],
  };
}

function agree(row: readonly Coefficient[], other: readonly Coefficient[]): boolean {
  return row.every(({ value }, j) => Math.abs(surds.toNumber(surds.sub(value, other[j].value))) < 1e-13);
}

/** The factor only sets the estimate's scale, so a double's digits are enough for it. */
function scaled({ value }: Coefficient, factor: number): Coefficient {
  return roundedCoefficient(surds.mul(value, Rational.fromNumber(factor)), 20);
}
