// An explicit tableau for one part of the equations, and a diagonally implicit one for the other.
import { ZERO_COEFFICIENT } from "../../algebra/coefficient.js";
import { surds } from "../../algebra/surd.js";
import { sortedBy } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import { sumOfCoefficients } from "../../theory/one-step/tableau.js";
import type { Additive } from "../partitioned/method.js";
import { implicitFormOf } from "../runge-kutta/implicit-form.js";
import { nodesOf, structureOf } from "../runge-kutta/method.js";
import { pointParameters, type ArraySum } from "../../kernels/array-sum.js";
import { code, listCode } from "../../backends/typescript/code.js";
import { NamedConstants, type KernelPlan, type KernelRequest } from "../../kernels/kernel-plan.js";
import { DOUBLING, snappedNodes } from "../../kernels/one-step.js";
import { constantList } from "../partitioned/kernel/splitting.js";
import { splitPlan } from "../../kernels/split-equations.js";
import { prune } from "../../backends/typescript/statements.js";
import { ImplicitSums } from "../runge-kutta/kernel/implicit-sums.js";

export function imexKernel(method: Additive, request: KernelRequest): KernelPlan {
  const { verdict } = request;
  const [explicit, implicit] = sortedBy(method.parts, (part) => Number(structureOf(part) !== "explicit"));
  if (structureOf(explicit) !== "explicit" || structureOf(implicit) !== "diagonally implicit")
    throw new Refusal("an additive method can be run only if one part is explicit and the other diagonally implicit");
  const form = implicitFormOf({ kind: "runge-kutta", ...implicit });
  const constants = new NamedConstants();
  const sums = new ImplicitSums(implicit, constants, undefined, explicit);
  const [stiffNodes, restNodes] = [implicit, explicit].map((part, k) =>
    constantList(constants, k === 0 ? "c" : "restC", snappedNodes(nodesOf(part), verdict)),
  );
  const reads = new Set([...stiffNodes.reads, ...restNodes.reads]);
  const signed = (sum: ArraySum) => {
    for (const name of sum.reads) reads.add(name);
    return { ...sum, ...pointParameters(sum.reads) };
  };
  const diagonal = [
    ...new Set(implicit.A.map((row, i) => surds.toNumber(row[i].value)).filter((entry) => entry !== 0)),
  ];
  const blocks = implicit.b.map((_, i) => {
    const { splitting, inverse } = form.blocks.find(({ stages }) => stages[0] === i)!;
    const own = splitting && {
      stages: listCode([i]).text,
      shifts: listCode([diagonal.indexOf(surds.toNumber(implicit.A[i][i].value))]).text,
      residual: signed(sums.residual([i], splitting)),
      correction: signed(sums.correction([i], splitting)),
      slopes: signed(sums.slopes([i], inverse!)),
    };
    return {
      label: `Stage${i + 1}`,
      index: `${i}`,
      explicit: !own && signed(sums.explicitStage(i)),
      implicit: own ?? false,
    };
  });
  const [stiffErrors, restErrors] = [implicit, explicit].map(({ b, bHat = b }) =>
    b.map((weight, j) => sumOfCoefficients([weight, bHat[j]], [1, -1])),
  );
  const estimate =
    Boolean(verdict.embeddedOrder) && signed(sums.estimate([ZERO_COEFFICIENT, ...stiffErrors], true, restErrors));
  const result = signed(sums.result(undefined));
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
    constants: prune(constants.declarations, reads),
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
