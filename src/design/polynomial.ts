// The stability polynomial that allows the longest step on a spectrum, after Ketcheson and Ahmadia (2012): for one step
// the problem is convex, and the step is found by bisection.
import { type Coefficient, exactCoefficient, roundedCoefficient } from "../algebra/coefficient.js";
import { type Complex, modulus } from "../algebra/complex.js";
import { bitsForDigits, dot, doubles, type Field, fixedPoint } from "../algebra/field.js";
import { factorial } from "../algebra/integers.js";
import { leastNormSolver, orthogonalComplement } from "../algebra/least-norm.js";
import { apply, multiply, solveLinear, transpose } from "../algebra/linear.js";
import { Rational } from "../algebra/rational.js";
import { maximum, range, sortedBy, tabulate } from "../common/arrays.js";
import { Refusal } from "../common/errors.js";
import type { Progress } from "../common/progress.js";
import { addMultiple } from "../runtime/linear/vectors.js";
import { minimax, type Sample } from "./minimax.js";
import { OrthogonalBasis } from "./orthogonal-basis.js";

export const SPECTRA = ["real", "imaginary", "disc"] as const;

/** For each stage: the points that stand for a curve, and those of them that the first solve takes. */
const CURVE_POINTS = 512;
const FIRST_POINTS = 6;
/** The share of the longest step that is given up, so that |R| stays below 1 between the points too. */
const GIVEN_UP = 2e-5;
/** With less room below 1 than this, |R|² − 1 is rounding. */
const SMALLEST_ROOM = 1e-11;
/** A step that reaches no further than this is stable only by rounding. */
const LEAST_REACH = 0.2;

/** The segment to −1, that to i, or the circle of radius 1 around −1. */
export function pointsOn(curve: (typeof SPECTRA)[number], stages: number): Complex<number>[] {
  return tabulate(CURVE_POINTS * stages, (k) => {
    const angle = (Math.PI * (k + 1)) / (CURVE_POINTS * stages);
    if (curve === "imaginary") return { re: 0, im: Math.sin(angle / 2) };
    return curve === "real"
      ? { re: -(Math.sin(angle / 2) ** 2), im: 0 }
      : { re: -2 * Math.sin(angle / 2) ** 2, im: Math.sin(angle) };
  });
}

/** The least change to `weights` that gives these Taylor coefficients, of R(reach·z). */
function withOrder<T>(field: Field<T>, taylor: readonly (readonly T[])[], weights: readonly T[], reach: Rational): T[] {
  const missing = taylor.map((row, k) =>
    field.sub(field.from(reach.pow(k).div(Rational.of(factorial(k)))), dot(field, row, weights)),
  );
  const change = apply(
    field,
    transpose(taylor),
    solveLinear(field, multiply(field, taylor, transpose(taylor)), missing)!.solution,
  );
  return weights.map((weight, j) => field.add(weight, change[j]));
}

export function longestStepPolynomial(
  spectrum: readonly Complex<number>[],
  stages: number,
  order: number,
  onProgress?: Progress,
): { coefficients: Coefficient[]; extent: number } {
  const radius = maximum(spectrum.map(modulus));
  const points = spectrum.map(({ re, im }) => ({ re: re / radius, im: Math.abs(im) / radius }));
  const spread = points.filter(
    (_, k) => (points.length - 1 - k) % Math.ceil(points.length / (FIRST_POINTS * stages)) === 0,
  );
  // A short list does not determine a basis, so points on the way to each eigenvalue are added.
  const inward =
    points.length < 2 * stages
      ? range(1, 2 * stages).flatMap((k) =>
          points.map(({ re, im }) => ({ re: (re * k) / (2 * stages), im: (im * k) / (2 * stages) })),
        )
      : [];
  const basis = new OrthogonalBasis([...(points.length > 4096 ? spread : points), ...inward], stages);
  const values = basis.valuesAt(points);
  const digits = 24 + stages;
  const precise = fixedPoint(bitsForDigits(digits + 12 * stages));
  const powers = basis.inPowers(precise);
  const taylor = tabulate(order + 1, (k) => powers.map((p) => p[k] ?? precise.zero));
  const directions = orthogonalComplement(
    leastNormSolver(
      taylor.map((row) => Float64Array.from(row, precise.toNumber)),
      0,
    ).basis,
    stages + 1,
  );
  const combined = (weights: ArrayLike<number>) =>
    values.reduce((sum, own, j) => (addMultiple(sum, weights[j], own), sum), new Float64Array(2 * points.length));
  const freeValues = directions.map(combined);
  const chosen = new Set(spread.map((point) => points.indexOf(point)));
  const x = new Float64Array(directions.length + 1).fill(1, -1);

  const isAlongAxis = points.length >= CURVE_POINTS && points[0].re === 0;

  /** On the imaginary axis, the first coefficient of |R|² − 1 must not be positive. It is linear in the weights. */
  function sampleAtOrigin(columns: readonly ArrayLike<number>[], reach: number): Sample {
    const even = 2 * Math.floor(order / 2) + 2;
    const scale = 1e-3 * (-1) ** (even / 2) * Number(factorial(even));
    const re = Float64Array.from(columns, (weights, j) => {
      const excess = (k: number) =>
        dot(
          doubles,
          powers.map((p) => precise.toNumber(p[k] ?? precise.zero)),
          Array.from(weights),
        ) /
          reach ** k -
        (j === directions.length ? 1 / Number(factorial(k)) : 0);
      return scale * (excess(even) - (even > order + 1 ? excess(even - 1) : 0)) + (j === directions.length ? 1 : 0);
    });
    return { re, im: new Float64Array(re.length), weight: 1e-3 };
  }

  /** The weights of a polynomial that is stable for this step, if there is one. Points that a solution breaks are taken in. */
  function stableAt(reach: number, wantsRoom: boolean): number[] | undefined {
    const base = withOrder(
      precise,
      taylor,
      powers.map(() => precise.zero),
      Rational.fromNumber(reach),
    ).map(precise.toNumber);
    const columns = [...freeValues, combined(base)];
    // Near 0 the room below 1 is what the order leaves: 2·|Re z|, and a power of z.
    const weights = points.map((z) =>
      Math.min(
        1,
        -2 * reach * z.re + (reach * modulus(z)) ** (2 * Math.floor(order / 2) + 2) / Number(factorial(order + 2)),
      ),
    );
    const counts = (k: number) => weights[k] > SMALLEST_ROOM;
    const sampleAt = (k: number): Sample => ({
      re: Float64Array.from(columns, (own) => own[2 * k]),
      im: Float64Array.from(columns, (own) => own[2 * k + 1]),
      weight: weights[k],
    });
    const atOrigin = isAlongAxis ? [sampleAtOrigin([...directions, base], reach)] : [];
    for (let round = 0; round < 30; round++) {
      const level = minimax([...atOrigin, ...[...chosen].filter(counts).map(sampleAt)], x, !wantsRoom);
      if (!(level <= 0)) return undefined;
      const R = new Float64Array(2 * points.length);
      columns.forEach((own, j) => addMultiple(R, x[j], own));
      const excess = points.map((_, k) =>
        counts(k) ? (R[2 * k] ** 2 + R[2 * k + 1] ** 2 - 1) / weights[k] : -Infinity,
      );
      const peaks = [...points.keys()].filter(
        (k) =>
          !chosen.has(k) &&
          excess[k] > (wantsRoom ? level / 2 : 0) &&
          !(excess[k - 1] > excess[k] || excess[k + 1] > excess[k]),
      );
      if (peaks.length === 0)
        return base.map(
          (weight, j) =>
            weight +
            dot(
              doubles,
              directions.map((own) => own[j]),
              [...x],
            ),
        );
      for (const k of sortedBy(peaks, (peak) => -excess[peak]).slice(0, 2 * stages)) chosen.add(k);
    }
    return undefined;
  }

  let [low, high] = [0, 1];
  for (; stableAt(high, false); [low, high] = [high, 2 * high]) {
    if (high > 1e3 * stages ** 2)
      throw new Refusal(
        "these eigenvalues are so few that the polynomial can put a root on each, and any step is stable",
      );
  }
  while (high - low > (GIVEN_UP / 2) * high && high > LEAST_REACH) {
    const middle = (low + high) / 2;
    onProgress?.(
      "halvings of the step",
      Math.round(Math.log2(high / (high - low))),
      Math.ceil(Math.log2(2 / GIVEN_UP)),
    );
    if (stableAt(middle, false)) low = middle;
    else high = middle;
  }
  const reach = low * (1 - GIVEN_UP);
  const found = high > LEAST_REACH && stableAt(reach, true);
  if (!found) throw new Refusal(`no polynomial of degree ${stages} and order ${order} is stable on this spectrum`);
  const exactReach = Rational.fromNumber(reach);
  const weights = withOrder(
    precise,
    taylor,
    found.map((weight) => precise.from(Rational.fromNumber(weight))),
    exactReach,
  );
  const coefficients = tabulate(stages + 1, (k) => {
    if (k <= order) return exactCoefficient(Rational.of(1, factorial(k)));
    const scaled = dot(
      precise,
      weights,
      powers.map((p) => p[k] ?? precise.zero),
    );
    return roundedCoefficient(precise.approximate(scaled, 0).div(exactReach.pow(k)), digits);
  });
  return { coefficients, extent: reach / radius };
}
