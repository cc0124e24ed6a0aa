// The λ of y′ = A·y that bound a step. A matrix whose modes all grow is taken to stand on the left, as in y′ + A·y = 0.
import { type Complex, modulus } from "../../algebra/complex.js";
import { maximum, tabulate } from "../../common/arrays.js";
import { balanced } from "../../linalg/balance.js";
import { rangeCorners, realRange } from "../../linalg/numerical-range.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { matrixSum } from "../../runtime/linear/sparse.js";
import type { MatrixSystem } from "../../runtime/linear/system.js";
import { real, scaledBy } from "../../theory/stability/response.js";
import { eigenvaluesBy } from "./eigenvalues.js";
import { squareSystem } from "./operator.js";

/** Up to here, a step limit comes from all the eigenvalues. */
const MOST_FOR_A_STEP = 1000;

/** The points from zero to `end`, crowded at both ends as the extremes of a stability polynomial are. */
const rayTo = (end: Complex<number>, count: number) =>
  tabulate(count, (k) => scaledBy(end, Math.sin((Math.PI * (k + 1)) / (2 * count)) ** 2));

function outerValues(system: MatrixSystem): Complex<number>[] {
  if (!system.isSymmetric) return rangeCorners(balanced(system.matrix));
  const [right, left] = realRange(system.matrix);
  // The end that sets the step is found to all digits.
  const largest = maximum(eigenvaluesBy({ system }, { largest: 1 }).values.map(modulus));
  return (right > -left ? [largest, left] : [right, -largest]).map(real);
}

/** Corners stick out beyond a curved edge, which matters beside the imaginary axis. There the sides' middles stand for them. */
function alongEdge(corners: readonly Complex<number>[]): Complex<number>[] {
  const middles = corners
    .slice(2, -1)
    .map(({ re, im }, k) => ({ re: (re + corners[k + 1].re) / 2, im: (im + corners[k + 1].im) / 2 }));
  return [...middles, ...corners.filter(({ re, im }) => -re > Math.abs(im))].map(({ re, im }) => ({
    re: Math.min(re, 0),
    im,
  }));
}

export function decayRates(problem: MatrixProblem): { values: Complex<number>[]; notes: string[] } {
  const system = squareSystem(problem);
  const isLarge = system.size > MOST_FOR_A_STEP;
  const isRange = isLarge && !system.isSymmetric;
  const found = isLarge ? outerValues(system) : eigenvaluesBy({ system }, {}).values;
  const radius = maximum(found.map(modulus), 0);
  // A numerical range may reach over the axis although no eigenvalue does.
  const slack = (isRange ? 0.25 : 1e-9) * radius;
  const isFlipped = found.every(({ re }) => re >= -slack) && found.some(({ re }) => re > slack);
  const similar = isLarge || system.isSymmetric ? undefined : balanced(system.matrix);
  const reach = similar ? maximum(realRange(matrixSum(0.5, similar, 0.5, similar.transposed())).map(Math.abs)) : 0;
  const values = found.map(({ re, im }) => ({ re: isFlipped ? -re : re, im }));
  return {
    values: isRange
      ? alongEdge(values).flatMap((end) => rayTo(end, 40))
      : isLarge
        ? values.flatMap((end) => (end.re > 1e-9 * radius ? end : end.re < 0 ? rayTo(end, 400) : []))
        : values,
    notes: [
      ...(isFlipped ? ["the eigenvalues lie to the right of zero, so the equation is taken to be y′ = −A·y"] : []),
      ...(reach > 1.05 * radius
        ? [
            `the matrix is far from normal: its numerical range reaches ${(reach / radius).toPrecision(3)} times as far as its eigenvalues, and errors may grow for long unless the step is shorter by as much`,
          ]
        : []),
      ...(isRange
        ? [
            `above ${MOST_FOR_A_STEP} rows, an estimate of the numerical range stands for the eigenvalues; it holds them, so a longer step may be stable`,
          ]
        : []),
    ],
  };
}
