import { type Coefficient, ZERO_COEFFICIENT } from "../../algebra/coefficient.js";
import { equal } from "../../algebra/field.js";
import type { Matrix } from "../../algebra/linear.js";
import { surds } from "../../algebra/surd.js";
import { tabulate } from "../../common/arrays.js";
import type { MethodHeader, Theorem } from "../../theory/method.js";
import { sumOfCoefficients, type Tableau, type Weights } from "../../theory/one-step/tableau.js";
import type { Construction } from "./construction.js";

export interface RungeKutta extends MethodHeader, Tableau<Coefficient> {
  readonly kind: "runge-kutta";
  /** Set if the entries are rounded from a method that is known exactly. */
  readonly construction?: Construction;
  readonly theorem?: Theorem;
  /** The rows K of the interpolant b(θ) = θ·b + θ(1 − θ)·Σ Kⱼθʲ. They also weight the stages that follow. */
  readonly dense?: Matrix<Coefficient>;
  /** Further rows of A, which only the interpolant uses. */
  readonly denseStages?: Matrix<Coefficient>;
  /** The search that found it. */
  readonly design?: DesignRecord;
}

export interface DesignRecord {
  /** The options that set the goal. Results merge if these agree. */
  readonly request: string;
  /** The seed of the start that led here, and how many starts were made. */
  readonly seed: number;
  readonly starts: number;
}

export function withDenseStages({ A, b, denseStages = [] }: RungeKutta): Tableau<Coefficient> {
  const padded = (row: readonly Coefficient[]) =>
    tabulate(A.length + denseStages.length, (j) => row[j] ?? ZERO_COEFFICIENT);
  return { A: [...A, ...denseStages].map(padded), b: padded(b) };
}

/** The listed nodes, or else the row sums. */
export function nodesOf(method: Tableau<Coefficient>): readonly Coefficient[] {
  return method.c ?? method.A.map((row) => sumOfCoefficients(row));
}

export type Structure = "explicit" | "diagonally implicit" | "fully implicit";

export function structureOf({ A }: Tableau<Coefficient>): Structure {
  const zeroFrom = (offset: number) => A.every((row, i) => row.slice(i + offset).every((a) => surds.isZero(a.value)));
  return zeroFrom(0) ? "explicit" : zeroFrom(1) ? "diagonally implicit" : "fully implicit";
}

/** Whether the last stage is the result itself. For an explicit method that is FSAL: first same as last. */
export function endsOnLastStage({ A, b }: Tableau<Coefficient>): boolean {
  return A.at(-1)!.every((a, j) => equal(surds, a.value, b[j].value));
}

/** The fewest stages that Butcher's barriers leave to an explicit method of this order. */
export function leastExplicitStages(order: number): number {
  return order + (order >= 8 ? 3 : order >= 7 ? 2 : order >= 5 ? 1 : 0);
}

/** No tableau of this size and structure has a higher order. */
export function orderBound(method: Tableau<Coefficient>): number {
  const stages = method.b.length;
  const structure = structureOf(method);
  if (structure !== "explicit") return structure === "fully implicit" ? 2 * stages : stages + 1;
  let order = stages;
  while (leastExplicitStages(order) > stages) order--;
  return order;
}

/** The stages that a row of weights depends on, in order. */
function stagesFeeding(method: Tableau<Coefficient>, row: Weights): number[] {
  const nonzero = (entries: readonly Coefficient[]) =>
    entries.flatMap(({ value }, j) => (surds.isZero(value) ? [] : [j]));
  const needed = new Set(nonzero(method[row]!));
  for (const i of needed) for (const j of nonzero(method.A[i])) needed.add(j);
  return [...needed].sort((a, b) => a - b);
}

/** One row of weights with only the stages that it depends on. */
export function reducedTo(method: Tableau<Coefficient>, row: Weights): Tableau<Coefficient> {
  const kept = stagesFeeding(method, row);
  const pick = <T>(entries: readonly T[]) => (kept.length > 0 ? kept : [0]).map((i) => entries[i]);
  return { A: pick(method.A).map(pick), b: pick(method[row]!), c: method.c && pick(method.c) };
}
