// An explicit tableau for one part of the equations, and a diagonally implicit one for the other.
import { ZERO_COEFFICIENT } from "../../algebra/coefficient.js";
import { surds } from "../../algebra/surd.js";
import { code, listCode } from "../../backends/typescript/code.js";
import { sortedBy } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import { NamedConstants } from "../../kernels/constants.js";
import type { KernelPlan, KernelRequest } from "../../kernels/kernel-plan.js";
import { DOUBLING, snappedNodes } from "../../kernels/one-step.js";
import { splitPlan } from "../../kernels/split-equations.js";
import { sumOfCoefficients } from "../../theory/one-step/tableau.js";
import type { Additive } from "../partitioned/method.js";
import { implicitFormOf } from "../runge-kutta/implicit-form.js";
import { ImplicitSums } from "../runge-kutta/kernel/implicit-sums.js";
import { nodesOf, structureOf } from "../runge-kutta/method.js";

export function imexKernel(method: Additive, request: KernelRequest): KernelPlan {
  const { verdict } = request;
  const [explicit, implicit] = sortedBy(method.parts, (part) => Number(structureOf(part) !== "explicit"));
  if (structureOf(explicit) !== "explicit" || structureOf(implicit) !== "diagonally implicit")
    throw new Refusal("an additive method can be run only if one part is explicit and the other diagonally implicit");
  const form = implicitFormOf({ kind: "runge-kutta", ...implicit });
  const constants = new NamedConstants();
  const sums = new ImplicitSums(implicit, constants, undefined, explicit);
  const [stiffNodes, restNodes] = [implicit, explicit].map((part, k) =>
    constants.list(k === 0 ? "c" : "restC", snappedNodes(nodesOf(part), verdict)),
  );
  const diagonal = [
    ...new Set(implicit.A.map((row, i) => surds.toNumber(row[i].value)).filter((entry) => entry !== 0)),
  ];
  const blocks = implicit.b.map((_, i) => {
    const { splitting, inverse } = form.blocks.find(({ stages }) => stages[0] === i)!;
    const label = `Stage${i + 1}`;
    const own = splitting && {
      stages: listCode([i]).text,
      shifts: listCode([diagonal.indexOf(surds.toNumber(implicit.A[i][i].value))]).text,
      iteration: sums.iteration([i], splitting),
      slopes: sums.slopes(label, [i], inverse!),
    };
    return {
      label,
      index: `${i}`,
      explicit: !own && sums.explicitStage(label, i),
      implicit: own ?? false,
    };
  });
  const [stiffErrors, restErrors] = [implicit, explicit].map(({ b, bHat = b }) =>
    b.map((weight, j) => sumOfCoefficients([weight, bHat[j]], [1, -1])),
  );
  const estimate = Boolean(verdict.embeddedOrder) && {
    sum: sums.estimate([ZERO_COEFFICIENT, ...stiffErrors], true, restErrors),
  };
  const result = sums.result(undefined);
  const split = splitPlan(request);
  return {
    template: "imex",
    construction: `new ImexKernel(${split.construction})`,
    view: {
      ...split.view,
      nodes: stiffNodes.text,
      restNodes: restNodes.text,
      shifts: listCode(diagonal.map((entry) => code`{ re: ${1 / entry}, im: 0 }`)).text,
      blocks,
      result,
      estimate,
    },
    constants: constants.readBy([stiffNodes, restNodes, blocks, result, estimate]),
    linearSystems: "real",
    isSplit: true,
    estimateOrder: estimate ? Math.min(verdict.order, verdict.embeddedOrder!) + 1 : undefined,
    digits: form.digits,
    remarks: [
      split.remark,
      "Its stages are solved by simplified Newton iteration.",
      ...(estimate ? [] : [`${DOUBLING}.`]),
    ],
  };
}
