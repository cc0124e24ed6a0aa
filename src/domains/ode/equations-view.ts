// What an implicit method needs of a problem: the Jacobian, the mass matrix, and a solver chosen for their pattern.
import { minimumDegreeOrder, narrowOrder } from "../../algebra/sparse-graphs.js";
import { listCode } from "../../backends/typescript/code.js";
import { range } from "../../common/arrays.js";
import { count } from "../../common/words.js";
import { type Expression, isZero } from "../../expression/graph.js";
import type { Routine } from "../../ir/nodes.js";
import { arrayFunction } from "../../kernels/array-function.js";
import { choosePivots } from "../../kernels/elimination.js";
import type { JacobianPattern } from "../../kernels/jacobian-pattern.js";
import type { KernelPlan } from "../../kernels/kernel-plan.js";
import type { Model } from "../../kernels/model.js";
import { unrolledLu, type UnrolledLuView } from "../../kernels/unrolled-lu.js";

/** The view for the template `equations`. */
export interface EquationsView {
  readonly starts: string;
  readonly rows: string;
  /** Present if only that part is linearised. */
  readonly stiffPart: readonly Routine[] | false;
  readonly linearise: readonly Routine[];
  readonly mass: readonly Routine[] | false;
  readonly unrolled: readonly UnrolledLuView[];
  readonly hasComplex: boolean;
  /** The runtime's class for a large matrix, and the order of the unknowns. */
  readonly large: { readonly lu: string; readonly order: string } | false;
  readonly remark: string;
}

/** A band's loops run this many times faster than sparse ones, for each multiplication. */
const BAND_ADVANTAGE = 8;

export function equationsView(
  model: Model,
  pattern: JacobianPattern,
  systems: readonly KernelPlan["linearSystems"][],
): EquationsView {
  const hasComplex = systems.includes("complex");
  const { entries, adjacency } = pattern;
  const { size } = model;
  const filling = (name: string, outputs: readonly (readonly [slot: number, value: Expression | undefined])[]) => {
    const nonzero = outputs.filter(([, value]) => value && !isZero(value));
    return arrayFunction(
      model,
      name,
      nonzero.map(([, value]) => value!),
      "values",
      nonzero.map(([slot]) => slot),
    );
  };
  // Row by row, so that a row's derivatives stand near the terms that they share with it.
  const outputs = range(0, size).flatMap((i) => [
    [entries.length + i, pattern.derivatives[i]] as const,
    ...adjacency[i].map((j) => [pattern.entryAt(i, j)!.slot, pattern.entryAt(i, j)!.jacobian] as const),
    [entries.length + size + i, pattern.timeDerivative[i]] as const,
  ]);
  const common = {
    starts: listCode(pattern.starts).text,
    rows: listCode(entries.map(({ row }) => row)).text,
    stiffPart:
      pattern.derivatives !== model.derivatives && arrayFunction(model, "stiffPart", pattern.derivatives, "dy"),
    linearise: filling("linearise", outputs),
    mass:
      model.mass !== undefined &&
      filling(
        "massMatrix",
        entries.map(({ slot, mass }) => [slot, mass]),
      ),
    hasComplex,
  };
  const summary = `The Jacobian is analytic, with ${count(entries.filter(({ jacobian }) => jacobian).length, "entry", "entries")}.`;

  if (systems.every((kind) => kind === "none")) return { ...common, unrolled: [], large: false, remark: summary };
  const pivots = choosePivots(pattern);
  if (pivots) {
    return {
      ...common,
      unrolled: [false, ...(hasComplex ? [true] : [])].map((isComplex) => unrolledLu(pivots, isComplex)),
      large: false,
      remark: `${summary} Its elimination is unrolled.`,
    };
  }

  const band = narrowOrder(adjacency);
  const bandWork = 2 * size * band.bandwidth ** 2;
  const sparse = bandWork > BAND_ADVANTAGE * 10 * entries.length ? minimumDegreeOrder(adjacency) : undefined;
  const isSparse = sparse !== undefined && bandWork > BAND_ADVANTAGE * (sparse.work + entries.length);
  const lu = isSparse ? "SparseLu" : "BandLu";
  const solver = isSparse ? "as a sparse matrix, in minimum-degree order" : `as a band of half-width ${band.bandwidth}`;
  const large = { lu, order: listCode((isSparse ? sparse : band).order).text };
  return {
    ...common,
    unrolled: [],
    large,
    remark: `${summary} It is factored ${solver}.`,
  };
}
