import { type Coefficient, exactCoefficient, parseCoefficient } from "../../algebra/coefficient.js";
import { formatPlaces } from "../../algebra/decimal.js";
import { bitsForDigits, type Ring, sum } from "../../algebra/field.js";
import { mapMatrix, type Matrix } from "../../algebra/linear.js";
import { type Surd, surds } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { maximum } from "../../common/arrays.js";

/** The coefficients of a Runge-Kutta or a Rosenbrock method. */
export interface Tableau<T> {
  /** Square. */
  readonly A: Matrix<T>;
  readonly b: readonly T[];
  /** The weights of the embedded method. */
  readonly bHat?: readonly T[];
  /** The nodes, if they were listed. They need not be what the other entries imply. */
  readonly c?: readonly T[];
  /** A Rosenbrock method's coupling of stages, its weights of ∂f/∂t, and its one diagonal entry. */
  readonly C?: Matrix<T>;
  readonly d?: readonly T[];
  readonly gamma?: readonly T[];
}

export type Weights = "b" | "bHat";

/** A place in a tableau, counted from 0. */
export type Entry =
  | { readonly part: "a" | "C"; readonly i: number; readonly j: number }
  | { readonly part: Weights | "c" | "d" | "gamma"; readonly i: number; readonly j?: undefined };

export function entryName({ part, i, j }: Entry): string {
  return part === "gamma" ? part : `${part}[${i + 1}${j === undefined ? "" : `,${j + 1}`}]`;
}

export function entryOf<T>(tableau: Tableau<T>, entry: Entry): T {
  if (entry.j === undefined) return tableau[entry.part]![entry.i];
  return (entry.part === "a" ? tableau.A : tableau.C!)[entry.i][entry.j];
}

export function mapTableau<T, U>(tableau: Tableau<T>, change: (value: T, entry: Entry) => U): Tableau<U> {
  const vector = (part: Weights | "c" | "d" | "gamma") => tableau[part]?.map((value, i) => change(value, { part, i }));
  const matrix = (part: "a" | "C", entries: Matrix<T>) =>
    mapMatrix(entries, (value, i, j) => change(value, { part, i, j }));
  const common = { A: matrix("a", tableau.A), b: vector("b")!, bHat: vector("bHat"), c: vector("c") };
  const { C, gamma } = tableau;
  return { ...common, ...(C && { C: matrix("C", C), d: vector("d") }), ...(gamma && { gamma: vector("gamma") }) };
}

export function allValues<T>({ A, b, bHat = [], c = [], C = [], d = [], gamma = [] }: Tableau<T>): T[] {
  return [...A.flat(), ...b, ...bHat, ...c, ...C.flat(), ...d, ...gamma];
}

/** Where an entry stands in a flat array: A by rows, then b, bHat and c, then the rest. */
export function slotOf({ part, i, j }: Entry, stages: number): number {
  const firstRow = {
    a: 0,
    b: stages,
    bHat: stages + 1,
    c: stages + 2,
    d: stages + 3,
    gamma: stages + 4,
    C: stages + 5,
  }[part];
  return firstRow * stages + (j === undefined ? i : i * stages + j);
}

export function flatten(tableau: Tableau<number>): Float64Array {
  const stages = tableau.b.length;
  const flat = new Float64Array(stages * (tableau.C ? 2 * stages + 5 : stages + 3));
  mapTableau(tableau, (value, entry) => (flat[slotOf(entry, stages)] = value));
  return flat;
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

/** The tableau with some entries replaced, all read again so that they share a tower. */
export function withEntries(method: Tableau<Coefficient>, texts: ReadonlyMap<string, string>): Tableau<Coefficient> {
  return parseTableau(mapTableau(method, ({ written, text }, entry) => texts.get(entryName(entry)) ?? written ?? text));
}

export function rowSums<T>(ring: Ring<T>, A: Matrix<T>): T[] {
  return A.map((row) => sum(ring, row));
}
