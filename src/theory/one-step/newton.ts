// Newton's method on the order conditions. Residuals are taken in high precision and the Jacobian in doubles, so
// each step gains about ten digits at the cost of one evaluation of the independent conditions.
import { type Dual, duals } from "../../algebra/dual.js";
import { bitsForDigits, doubles, fixedPoint, type Ring } from "../../algebra/field.js";
import { log10 } from "../../algebra/integers.js";
import { leastNormSolver, type LeastNormSolver } from "../../algebra/least-norm.js";
import { Rational } from "../../algebra/rational.js";
import { type Surd, surds } from "../../algebra/surd.js";
import { maximum, range } from "../../common/arrays.js";
import { lazy } from "../../common/lazy.js";
import type { Progress } from "../../common/progress.js";
import type { Tree } from "../trees/forest.js";
import { Sensitivity } from "./sensitivity.js";
import { type Entry, mapTableau, slotOf, type Tableau, type Weights } from "./tableau.js";
import type { Theory } from "./theory.js";

/** Entries that move as one, such as the diagonal of an SDIRK method. */
export type Unknown = readonly { readonly entry: Entry; readonly sign: 1 | -1 }[];

export interface NewtonProblem {
  readonly theory: Theory;
  readonly start: Tableau<Surd>;
  readonly unknowns: readonly Unknown[];
  readonly conditions: readonly { readonly row: Weights; readonly tree: Tree }[];
  /** Further expressions that must vanish. */
  readonly constraints?: <T>(ring: Ring<T>, tableau: Tableau<T>) => T[];
  /** The places after the point that are wanted. */
  readonly places: number;
  readonly onProgress?: Progress;
}

export interface NewtonResult {
  readonly tableau: Tableau<Rational>;
  /** log₁₀ of the largest residual that is left. */
  readonly residual: number;
}

/** Rows that differ by less than this from a combination of others are dependent, as far as doubles can tell. */
const FINEST_THRESHOLD = 1e-12;

export function solveByNewton({
  theory,
  start,
  unknowns,
  conditions,
  constraints,
  places,
  onProgress,
}: NewtonProblem): NewtonResult {
  const bits = bitsForDigits(places) + 200;
  const field = fixedPoint(bits);
  const stages = start.b.length;
  const movers = new Map(
    unknowns.flatMap((unknown, k) => unknown.map(({ entry, sign }) => [slotOf(entry, stages), { k, sign }])),
  );
  const moverOf = (entry: Entry) => movers.get(slotOf(entry, stages));
  const toNumbers = (tableau: Tableau<bigint>) => mapTableau(tableau, (x) => field.toNumber(x));

  let point = mapTableau(start, (value) => field.from(surds.approximate(value, bits + 64)));
  const first = new Sensitivity(theory, toNumbers(point));
  const scales = [
    ...conditions.map(({ row, tree }) => first.scale(row, tree)),
    ...(constraints?.(doubles, toNumbers(point)) ?? []).map(() => 1),
  ];
  const everyRow = range(0, scales.length);

  /** Scaled, as a sign and a logarithm. */
  function residualsAt(tableau: Tableau<bigint>, rows: readonly number[]) {
    const weight = theory.weights(field, tableau);
    const others = lazy(() => constraints!(field, tableau));
    return rows.map((index) => {
      const condition = conditions.at(index);
      const value = condition
        ? weight(condition.row, condition.tree) - field.one / condition.tree.density
        : others()[index - conditions.length];
      return { sign: field.sign(value), log: log10(value) - log10(field.one) - Math.log10(scales[index]) };
    });
  }
  const worstAt = (tableau: Tableau<bigint>, rows: readonly number[]) =>
    maximum(residualsAt(tableau, rows).map(({ log }) => log));

  function jacobian(): Float64Array[] {
    const numbers = toNumbers(point);
    const sensitivity = new Sensitivity(theory, numbers);
    const columns = unknowns.map((_, k) =>
      constraints?.(
        duals,
        mapTableau(numbers, (x, entry): Dual => [x, moverOf(entry)?.k === k ? moverOf(entry)!.sign : 0]),
      ),
    );
    return everyRow.map((index) => {
      const condition = conditions.at(index);
      if (!condition) return Float64Array.from(columns, (column) => column![index - conditions.length][1]);
      const gradient = sensitivity.gradient(condition.row, condition.tree);
      const slope = (unknown: Unknown) =>
        unknown.reduce((sum, { entry, sign }) => sum + sign * (gradient[slotOf(entry, stages)] ?? 0), 0);
      return Float64Array.from(unknowns, (unknown) => slope(unknown) / scales[index]);
    });
  }

  /** Steps with one factorisation for as long as that pays. */
  function iterate(solver: LeastNormSolver): Tableau<bigint> {
    let [best, candidate, least] = [point, point, Infinity];
    for (;;) {
      const residuals = residualsAt(candidate, solver.rows);
      const worst = maximum(residuals.map(({ log }) => log));
      if (!(worst < least - 0.3)) return best;
      [best, least] = [candidate, worst];
      if (worst < -places - 10) return best;
      onProgress?.("digits", Math.max(0, Math.min(places, Math.floor(-worst))), places);
      const exponent = Math.floor(worst);
      const step = solver.solve(residuals.map(({ sign, log }) => -sign * 10 ** (log - exponent)));
      if (!step.every(Number.isFinite)) return best;
      const moves = Array.from(step, (size) =>
        field.from(Rational.fromNumber(size).mul(Rational.powerOfTen(exponent))),
      );
      candidate = mapTableau(best, (x, entry) => {
        const mover = moverOf(entry);
        return mover ? x + BigInt(mover.sign) * moves[mover.k] : x;
      });
    }
  }

  // Away from a solution, dependent conditions look independent by about the size of the residual. So the
  // threshold starts at its square root, and is lowered whenever progress stops.
  let residual = worstAt(point, everyRow);
  for (let threshold = Infinity, rows = lazy(jacobian); residual > -places && unknowns.length > 0;) {
    threshold = Math.max(FINEST_THRESHOLD, Math.min(threshold, 10 ** (residual / 2), 1e-3));
    const next = iterate(leastNormSolver(rows(), threshold));
    const reached = worstAt(next, everyRow);
    if (reached < residual - 0.3) [point, residual, rows] = [next, reached, residual < -18 ? rows : lazy(jacobian)];
    else if (threshold === FINEST_THRESHOLD) break;
    else threshold /= 30;
  }
  return { tableau: mapTableau(point, (x) => field.approximate(x, bits)), residual };
}
