// How much a rounding error in one stage can grow by the end of the step, after Ketcheson, Lóczi and Parsani (2014).
import { complexDoubles, modulus, type Complex } from "../../../algebra/complex.js";
import { maximum } from "../../../common/arrays.js";
import type { Tableau } from "../../../theory/one-step/tableau.js";

type Z = Complex<number>;
const { add, sub, mul, div, one, zero } = complexDoubles;
const scaled = (factor: number, { re, im }: Z): Z => ({ re: factor * re, im: factor * im });

const MOST_POINTS = 200_000;

/** The internal stability polynomials z·bᵀ(I − zA)⁻¹ at z. They sum to R(z) − 1. */
function responses({ A, b }: Tableau<number>, z: Z): Z[] {
  const result = new Array<Z>(b.length);
  for (let j = b.length - 1; j >= 0; j--) {
    let [re, im] = [b[j], 0];
    for (let i = j + 1; i < b.length; i++) {
      re += A[i][j] * result[i].re;
      im += A[i][j] * result[i].im;
    }
    result[j] = mul(z, { re, im });
  }
  return result;
}

/**
 * For an explicit method as its tableau writes it: the largest response to a stage after the first, over the part
 * of the stability region that touches the origin. By the maximum principle it is enough to walk the edge.
 */
export function internalAmplification(tableau: Tableau<number>): number {
  const R = (z: Z) => responses(tableau, z).reduce(add, one);
  const slope = (z: Z) => scaled(5e5, sub(R(add(z, { re: 1e-6, im: 0 })), R(sub(z, { re: 1e-6, im: 0 }))));
  // A level just above 1 carries the walk through points where the region only touches itself.
  const level = 1 + 1e-6;
  let largest = 0;
  for (let z = zero, angle = 0, points = 0; points < MOST_POINTS && (z.im > 0 || points < 2); points++) {
    const derivative = slope(z);
    angle += Math.min(0.01, 0.005 * modulus(derivative) * Math.max(1, modulus(z) / 5));
    const target = { re: level * Math.cos(angle), im: level * Math.sin(angle) };
    z = sub(z, div(sub(R(z), target), derivative));
    for (let correction = 0; correction < 2; correction++) z = sub(z, div(sub(R(z), target), slope(z)));
    largest = maximum(responses(tableau, z).slice(1).map(modulus), largest);
  }
  return Number(largest.toPrecision(4));
}
