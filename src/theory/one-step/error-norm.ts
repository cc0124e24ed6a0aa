import { log10 } from "../../algebra/integers.js";
import type { Progress } from "../../common/progress.js";
import type { Residuals } from "./residuals.js";
import type { Weights } from "./tableau.js";

/** (Φ − 1/γ)/σ for each tree of this order: the coefficients of the local error. */
export function errorCoefficients(residuals: Residuals, row: Weights, order: number, onProgress?: Progress): number[] {
  return residuals.forest.ofOrder(order).map((tree, index, trees) => {
    if (index % 1024 === 1023) onProgress?.(`error coefficients of order ${order}`, index, trees.length);
    const { sign, log } = residuals.approximate(row, tree);
    return log > residuals.noise ? sign * 10 ** (log - log10(tree.symmetry)) : 0;
  });
}

export function twoNorm(values: readonly number[]): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
}
