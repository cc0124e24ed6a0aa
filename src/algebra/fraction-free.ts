import { tabulate } from "../common/arrays.js";
import { lcm } from "./integers.js";
import type { Matrix } from "./linear.js";
import { Rational } from "./rational.js";

/**
 * One solution of matrix·x = rhs for each right side, with free unknowns set to zero, by Bareiss's elimination: every
 * entry stays a minor of the matrix, so no common factor is ever sought. A system with no solution gives nothing.
 */
export function solveFractionFree(
  matrix: Matrix<Rational>,
  sides: Matrix<Rational>,
): { rank: number; solutions: (Rational[] | undefined)[] } {
  const width = matrix[0].length;
  const rows = matrix.map((row, i) => {
    const whole = [...row, ...sides.map((side) => side[i])];
    const denominator = whole.reduce((all, { den }) => lcm(all, den), 1n);
    return whole.map(({ num, den }) => num * (denominator / den));
  });
  const pivots: number[] = [];
  let previous = 1n;
  for (let column = 0; column < width && pivots.length < rows.length; column++) {
    const top = pivots.length;
    const best = rows.findIndex((row, i) => i >= top && row[column] !== 0n);
    if (best < 0) continue;
    [rows[top], rows[best]] = [rows[best], rows[top]];
    const pivotRow = rows[top];
    for (const row of rows.slice(top + 1))
      for (let j = row.length - 1; j >= column; j--)
        row[j] = (row[j] * pivotRow[column] - row[column] * pivotRow[j]) / previous;
    previous = pivotRow[column];
    pivots.push(column);
  }
  const solutions = sides.map((_, k) => {
    if (rows.slice(pivots.length).some((row) => row[width + k] !== 0n)) return undefined;
    // By Cramer's rule, the last pivot is a denominator of them all.
    const scaled = tabulate(width, () => 0n);
    for (let i = pivots.length - 1; i >= 0; i--)
      scaled[pivots[i]] =
        scaled.reduce((rest, x, j) => rest - rows[i][j] * x, rows[i][width + k] * previous) / rows[i][pivots[i]];
    return scaled.map((x) => Rational.of(x, previous));
  });
  return { rank: pivots.length, solutions };
}
