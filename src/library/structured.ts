// The families for equations in two parts: additive, partitioned and Nyström methods, and compositions.
import type { Coefficient } from "../algebra/coefficient.js";
import { surds } from "../algebra/surd.js";
import { canonicalName, catalogMethod } from "../catalog/catalog.js";
import { familyMember } from "../catalog/members.js";
import { identifier } from "../codegen/code.js";
import { NamedConstants, type KernelPlan, type KernelRequest } from "../codegen/kernel-plan.js";
import { constantList, partialSums, splittingKernel } from "../codegen/partitioned/splitting.js";
import { nystromKernel, pairKernel } from "../codegen/partitioned/stages.js";
import { imexKernel } from "../codegen/runge-kutta/imex.js";
import { declare } from "../codegen/statements.js";
import { at, Refusal } from "../common/errors.js";
import { count } from "../common/words.js";
import { JsonValue } from "../formats/json.js";
import {
  compositionIn,
  nystromIn,
  readComposition,
  readNystrom,
  readTwoParts,
  twoPartsIn,
  writeComposition,
  writeNystrom,
  writeTwoParts,
} from "../formats/structured-files.js";
import { adjointTableau } from "../methods/b-series/compose.js";
import {
  analyzeComposition,
  checkComposition,
  compositionAsPair,
  compositionEmbedding,
  mergedKicks,
  type Composition,
} from "../methods/composition/composition.js";
import type { MethodHeader } from "../methods/method.js";
import {
  adjointNystrom,
  analyzeNystrom,
  checkNystrom,
  nystromEmbedding,
  nystromStructure,
  type Nystrom,
} from "../methods/nystrom/nystrom.js";
import { diagonalBlocks, improvements } from "../methods/one-step/embedding.js";
import { valuesOf, type Tableau } from "../methods/one-step/tableau.js";
import { analyzeTwoParts, pairSymplecticity } from "../methods/partitioned/analyze.js";
import { stormerVerlet } from "../methods/partitioned/classical.js";
import {
  checkTwoParts,
  colouredWeights,
  twoPartEmbedding,
  type Additive,
  type Partitioned,
  type TwoParts,
} from "../methods/partitioned/method.js";
import { kicksAndDrifts, type KicksAndDrifts } from "../methods/partitioned/splitting.js";
import { precisionOf } from "../methods/precision.js";
import type { RungeKutta } from "../methods/runge-kutta/method.js";
import { twoColours } from "../methods/trees/coloured.js";
import { partitionOf, type Partition } from "../problems/partition.js";
import { PARTITIONED_PROBLEMS, SECOND_ORDER_PROBLEMS, SPLIT_PROBLEMS } from "../verify/test-problems.js";
import { readMethodJson, type Family } from "./families.js";

function catalogued(name: JsonValue): RungeKutta {
  const known = canonicalName(name.string());
  const method = known
    ? catalogMethod(known, readMethodJson)
    : at(name.place, name.path, () => familyMember(name.string()));
  if (method?.kind !== "runge-kutta") throw name.fail("is not the name of a Runge-Kutta method");
  return method;
}

const exactValues = (tableau: Tableau<Coefficient>) => diagonalBlocks(valuesOf(tableau), 2);

function twoParts<M extends TwoParts>(kind: M["kind"]): Omit<Family<M>, "kernel"> {
  const { refine, recoverExact } = improvements(twoPartEmbedding);
  return {
    read: (json) => readTwoParts(json, kind, catalogued),
    write: writeTwoParts,
    formats: { text: twoPartsIn("text"), latex: twoPartsIn("latex") },
    summarize: ({ parts }) => ({ stages: parts[0].b.length, type: kind }),
    check: checkTwoParts,
    analyze: (method, verdict) => ({ type: kind, ...analyzeTwoParts(method, verdict) }),
    refine: (method, ...rest) => refine(method, ...rest) as M,
    recoverExact: (method, ...rest) => recoverExact(method, ...rest) as M,
    adjoint: (method) => ({ ...method, parts: method.parts.map(adjointTableau) }),
    series: (method) => ({
      forest: twoColours,
      colours: kind,
      weightOf: colouredWeights(surds, exactValues(twoPartEmbedding.tableauOf(method))).bind(undefined, "b"),
    }),
  };
}

export const additive: Family<Additive> = {
  ...twoParts("additive"),
  kernel: imexKernel,
  testProblems: () => SPLIT_PROBLEMS,
};

/** Nothing, where the equations come as a function. */
function partitionFor({ name = "the method" }: MethodHeader, { model, grid }: KernelRequest): Partition | undefined {
  const fields = grid?.discretisation.problem.fields;
  if (fields && !(fields.length % 2 === 0 && fields.slice(fields.length / 2).every(({ rateOf }, k) => rateOf === k)))
    throw new Refusal(`${name} needs equations of second order in time`);
  const partition = model && partitionOf(model.problem);
  if (model && !partition) throw new Refusal(`${name} needs positions and momenta, and the problem has one equation`);
  return partition;
}

function explicitly(
  moves: KicksAndDrifts | undefined,
  partition: Partition | undefined,
  { model, shape }: KernelRequest,
): KernelPlan | undefined {
  return moves && model && partition?.isSeparable ? splittingKernel(moves, model, partition, shape) : undefined;
}

export const partitioned: Family<Partitioned> = {
  ...twoParts("partitioned"),
  kernel(method, request) {
    const partition = partitionFor(method, request);
    if (method.separable && partition?.isSeparable === false)
      throw new Refusal(
        `${method.name ?? "the method"} has its order only for q′ = f(p), p′ = g(t, q), and these equations are not of that form`,
      );
    const moves = request.verdict.embeddedOrder ? undefined : kicksAndDrifts(method);
    return (
      explicitly(moves, partition, request) ?? {
        ...pairKernel(method, partition, request),
        canFuse: moves !== undefined,
      }
    );
  },
  testProblems: ({ separable }) => (separable ? PARTITIONED_PROBLEMS.slice(0, 2) : PARTITIONED_PROBLEMS),
  symplecticFor(method, verdict) {
    const { symplectic, symplecticIfSeparable } = pairSymplecticity(method, verdict);
    return symplectic && !method.separable ? "all" : symplecticIfSeparable ? "separable" : undefined;
  },
};

export const composition: Family<Composition> = {
  read: readComposition,
  write: writeComposition,
  formats: { text: compositionIn("text"), latex: compositionIn("latex") },
  summarize: ({ weights }) => ({ stages: weights.length, type: "composition" }),
  check: checkComposition,
  analyze: (method, verdict) => ({ type: "composition", ...analyzeComposition(method, verdict) }),
  ...improvements(compositionEmbedding),
  adjoint: (method) => ({ ...method, weights: method.weights.toReversed() }),
  series: (method) => partitioned.series!(compositionAsPair(method)),
  kernel(method, request) {
    const partition = partitionFor(method, request);
    const explicit = explicitly(mergedKicks(method), partition, request);
    if (explicit) return explicit;
    const plan = pairKernel(stormerVerlet(), partition, request);
    const constants = new NamedConstants();
    const ends = declare(identifier("stepEnds"), constantList(constants, "stepEnd", partialSums(method.weights)));
    return {
      ...plan,
      construction: `new ComposedKernel(context, ${plan.construction}, stepEnds)`,
      constants: [...plan.constants, ...constants.declarations, ends],
      canFuse: true,
      digits: precisionOf(partialSums(method.weights)).digits,
      remarks: [`A step is ${count(method.weights.length, "step")} of Störmer and Verlet's method.`, ...plan.remarks],
    };
  },
  testProblems: () => PARTITIONED_PROBLEMS,
  symplecticFor: () => "all",
};

export const nystrom: Family<Nystrom> = {
  read: readNystrom,
  write: writeNystrom,
  formats: { text: nystromIn("text"), latex: nystromIn("latex") },
  summarize: ({ b }) => ({ stages: b.length, type: "Nyström" }),
  check: checkNystrom,
  analyze: (method, verdict) => ({ type: "Nyström", ...analyzeNystrom(method, verdict) }),
  ...improvements(nystromEmbedding),
  adjoint: (method) => ({ ...method, ...adjointNystrom(method) }),
  kernel(method, request) {
    const { name = "the method", APrime } = method;
    const partition = partitionFor(method, request);
    if (partition && !partition.isSecondOrder)
      throw new Refusal(`${name} needs equations of the form x'' = f, or pairs x' = v, v' = f`);
    const onGrid = request.grid?.discretisation;
    const usesRates =
      partition?.forcesUseMomenta ??
      onGrid?.formulas
        .slice(onGrid.formulas.length / 2)
        .some((formula) => onGrid.taps.slopes(formula).some(({ field }) => 2 * field >= onGrid.formulas.length));
    if (usesRates && !APrime)
      throw new Refusal(`${name} is for x'' = f(t, x), and here f depends on x' too; take one such as rkn:dopri5`);
    return nystromKernel(method, partition, request);
  },
  testProblems: ({ APrime }) => SECOND_ORDER_PROBLEMS.slice(0, APrime ? 2 : 1),
  symplecticFor: (method, verdict) => (nystromStructure(method, verdict).symplectic ? "separable" : undefined),
};
