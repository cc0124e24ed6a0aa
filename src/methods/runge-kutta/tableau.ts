import { exactCoefficient, parseCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { formatPlaces } from "../../algebra/decimal.js";
import { bitsForDigits, equal, sum, type Ring } from "../../algebra/field.js";
import { mapMatrix, type Matrix } from "../../algebra/linear.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { maximum } from "../../common/arrays.js";
import type { MethodHeader } from "../method.js";

export interface Tableau<T> {
  /** Square. */
  readonly A: Matrix<T>;
  readonly b: readonly T[];
  /** The weights of the embedded method. */
  readonly bHat?: readonly T[];
  /** The nodes, if they were listed. They need not be the row sums. */
  readonly c?: readonly T[];
}

export interface RungeKutta extends MethodHeader, Tableau<Coefficient> {
  readonly kind: "runge-kutta";
}

export type Weights = "b" | "bHat";

/** A place in a tableau, counted from 0. */
export type Entry =
  { readonly part: "a"; readonly i: number; readonly j: number } | { readonly part: Weights | "c"; readonly i: number };

export function entryName(entry: Entry): string {
  return entry.part === "a" ? `a[${entry.i + 1},${entry.j + 1}]` : `${entry.part}[${entry.i + 1}]`;
}

export function entryOf<T>(tableau: Tableau<T>, entry: Entry): T {
  return entry.part === "a" ? tableau.A[entry.i][entry.j] : tableau[entry.part]![entry.i];
}

export function mapTableau<T, U>(tableau: Tableau<T>, change: (value: T, entry: Entry) => U): Tableau<U> {
  const vector = (part: Weights | "c") => tableau[part]?.map((value, i) => change(value, { part, i }));
  const A = mapMatrix(tableau.A, (value, i, j) => change(value, { part: "a", i, j }));
  return { A, b: vector("b")!, bHat: vector("bHat"), c: vector("c") };
}

export function allValues<T>({ A, b, bHat = [], c = [] }: Tableau<T>): T[] {
  return [...A.flat(), ...b, ...bHat, ...c];
}

export function allEntries(tableau: Tableau<unknown>): Entry[] {
  return allValues(mapTableau(tableau, (_, entry) => entry));
}

export function weightRows(tableau: Tableau<unknown>): Weights[] {
  return tableau.bHat ? ["b", "bHat"] : ["b"];
}

export function valuesOf(method: Tableau<Coefficient>): Tableau<Surd> {
  return mapTableau(method, ({ value }) => value);
}

export function toDoubles(method: Tableau<Coefficient>): Tableau<number> {
  return mapTableau(method, ({ value }) => surds.toNumber(value));
}

/** Reads all entries in one tower, so that they can be combined. */
export function parseTableau(texts: Tableau<string>, places?: number): Tableau<Coefficient> {
  const tower = new Tower();
  return mapTableau(texts, (text) => parseCoefficient(text, tower, places));
}

export function rowSums<T>(ring: Ring<T>, A: Matrix<T>): T[] {
  return A.map((row) => sum(ring, row));
}

/** A sum of coefficients, to the places that its terms have. */
export function sumOfCoefficients(terms: readonly Coefficient[], signs: readonly (1 | -1)[] = []): Coefficient {
  const total = sum(
    surds,
    terms.map(({ value }, k) => (signs[k] === -1 ? surds.neg(value) : value)),
  );
  const places = maximum(terms.flatMap(({ rounding }) => rounding?.places ?? []));
  if (places === -Infinity) return exactCoefficient(total);
  // A fraction among short decimals, as in 0.5 + 1/3, must not be cut to their length.
  const exact = terms.some(({ rounding, value }) => !rounding && !surds.isZero(value));
  if (exact && places < 15) return exactCoefficient(total);
  return parseCoefficient(formatPlaces(surds.approximate(total, bitsForDigits(places) + 128), places));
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

/** The tableau with some entries replaced, all read again so that they share a tower. */
export function withEntries(method: Tableau<Coefficient>, texts: ReadonlyMap<string, string>): Tableau<Coefficient> {
  return parseTableau(mapTableau(method, ({ written, text }, entry) => texts.get(entryName(entry)) ?? written ?? text));
}

/** The stages that a row of weights depends on, in order. */
export function stagesFeeding(method: Tableau<Coefficient>, row: Weights): number[] {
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
