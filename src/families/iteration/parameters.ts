// The classical choices of parameters, each from the ends of a spectrum.
import { complexDoubles, modulus, type Complex } from "../../algebra/complex.js";
import { tabulate } from "../../common/arrays.js";

/** Young's best ω for SOR, given the radius of the Jacobi iteration. */
export const youngOmega = (radius: number): number => (radius < 1 ? 2 / (1 + Math.sqrt(1 - radius ** 2)) : 1);

/** The ω that minimises Young's bound for SSOR. */
export const symmetricOmega = (radius: number): number =>
  radius < 1 ? Math.max(1, 2 / (1 + Math.sqrt(2 * (1 - radius)))) : 1;

/** The larger root of (λ + ω − 1)² = λ·ω²·μ², for an eigenvalue μ of the Jacobi iteration. */
export function sorFactor(mu: Complex<number>, omega: number): number {
  const half = { re: (omega * mu.re) / 2, im: (omega * mu.im) / 2 };
  const square = complexDoubles.sub(complexDoubles.mul(half, half), { re: omega - 1, im: 0 });
  // At the best ω the two roots meet, and a square root would magnify the rounding.
  const size = modulus(square) < 8 * Number.EPSILON ? 0 : Math.sqrt(modulus(square));
  const angle = Math.atan2(square.im, square.re) / 2;
  return Math.max(
    ...[-size, size].map((r) => (half.re + r * Math.cos(angle)) ** 2 + (half.im + r * Math.sin(angle)) ** 2),
  );
}

/** The rate of Chebyshev's iteration, and the bound on that of CG. */
export const chebyshevFactor = (condition: number): number => (Math.sqrt(condition) - 1) / (Math.sqrt(condition) + 1);

/** The weights that make a product of damped steps the least on [low, high]. */
export function chebyshevWeights(low: number, high: number, degree: number): number[] {
  return tabulate(degree, (k) => 2 / (high + low - (high - low) * Math.cos((Math.PI * (2 * k + 1)) / (2 * degree))));
}

/** The weights that make ξ·Π(1 − ω·ξ) the least on [0, 1], which is what a smoother is for (Hackbusch). */
export function smoothingWeights(sweeps: number): number[] {
  const zero = (k: number) => Math.cos((Math.PI * (2 * k + 1)) / (2 * sweeps + 2));
  return tabulate(sweeps, (k) => (1 + zero(0)) / (zero(0) - zero(k + 1)));
}

/** Jacobi's sn(share·K, k) for the modulus with √(1 − k²) = `complement`, by Landen's transformation. */
function sineAmplitude(share: number, complement: number): number {
  const modulus = (1 - complement) / (1 + complement);
  if (modulus < 1e-15) return Math.sin((share * Math.PI) / 2);
  const next = sineAmplitude(share, (2 * Math.sqrt(complement)) / (1 + complement));
  return ((1 + modulus) * next) / (1 + modulus * next * next);
}

/** Wachspress's shifts, the best for eigenvalues of each part in [low, high]. */
export function wachspressShifts(low: number, high: number, count: number): number[] {
  const at = (share: number) => Math.sqrt(high ** 2 - (high ** 2 - low ** 2) * sineAmplitude(share, low / high) ** 2);
  // The shifts pair off with the product low·high, and the small ones are more accurate from that.
  return tabulate(count, (k) => (2 * k + 1) / (2 * count)).map((share) =>
    share <= 0.5 ? at(share) : (low * high) / at(1 - share),
  );
}

/** Where a function with one minimum in [low, high] has it, by golden sections. */
export function leastAt(valueAt: (x: number) => number, low: number, high: number, tolerance: number): number {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [kept, value] = [low + ratio * (high - low), valueAt(low + ratio * (high - low))];
  for (let [near, far] = [high, low]; Math.abs(far - near) > tolerance;) {
    const trial = near + ratio * (far - near);
    const own = valueAt(trial);
    if (own < value) [near, far, kept, value] = [far, kept, trial, own];
    else [near, far] = [trial, near];
    if (Math.abs(kept - near) > Math.abs(kept - far)) [near, far] = [far, near];
  }
  return kept;
}
