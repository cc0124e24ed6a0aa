// Eigenvalues, singular values and pseudospectra of a matrix, or of a grid problem's operator.
import type { Complex } from "../../algebra/complex.js";
import { sortedBy } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { listed, quoted } from "../../common/words.js";
import { loadMatrix, type MatrixLike } from "../../formats/load-matrix.js";
import { loadAnyProblem } from "../../formats/load-problem.js";
import { type Pseudospectrum, pseudospectrumOf } from "../../linalg/pseudospectrum.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { matrixSum } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { largestMagnitude } from "../../runtime/linear/vectors.js";
import { scaledBy } from "../../theory/stability/response.js";
import { adjusted, type GridOptions, refuseGridOptions } from "../grid/options.js";
import { eigenvaluesBy, SPECTRUM_METHODS, type WantedValues } from "./eigenvalues.js";
import { squareSystem } from "./operator.js";
import { denseRows, gridPencil, type Pencil } from "./pencil.js";
import { singularValuesBy } from "./singular-values.js";

export interface SpectrumOptions extends GridOptions, WantedValues {
  readonly singular?: boolean;
  /** The points along each side of a grid for the pseudospectrum, and its [left, right, bottom, top]. */
  readonly pseudo?: number;
  readonly box?: readonly number[];
}

export interface SpectrumResult {
  /** Ascending. If any is complex, each is [re, im]. */
  readonly values: readonly number[] | readonly (readonly number[])[];
  readonly method: string;
  readonly pseudospectrum?: Pseudospectrum;
  readonly notes: readonly string[];
}

function chosen(values: Complex<number>[], { largest, smallest, near }: SpectrumOptions): Complex<number>[] {
  const count = largest ?? smallest ?? (near === undefined ? values.length : 1);
  const ranked = sortedBy(values, ({ re, im }) => (largest ? -Math.hypot(re, im) : Math.hypot(re - (near ?? 0), im)));
  const kept = ranked.slice(0, count);
  const partners = ranked
    .slice(count)
    .filter(
      ({ re, im }) =>
        im !== 0 &&
        kept.some((own) => own.re === re && own.im === -im) &&
        !kept.some((own) => own.re === re && own.im === im),
    );
  return [...kept, ...partners].sort((a, b) => a.re - b.re || a.im - b.im);
}

export function spectrum(given: MatrixLike | GridProblem, options: SpectrumOptions = {}): SpectrumResult {
  const problem = typeof given === "string" ? loadAnyProblem(given) : "kind" in given ? given : loadMatrix(given);
  if (problem.kind === "initial-value")
    throw new InputError("spectrum takes a matrix or a grid problem, and this is an initial value problem");
  if (problem.kind !== "grid") refuseGridOptions(options);
  if (problem.kind !== "grid" && options.set) throw new InputError("--set does not apply to a matrix");
  const { singular, largest, smallest, near, method, pseudo, box } = options;
  if (method && !SPECTRUM_METHODS.includes(method))
    throw new InputError(`${quoted(method)} is not a method for a spectrum; choose ${listed(SPECTRUM_METHODS, "or")}`);
  if (largest !== undefined && (smallest ?? near) !== undefined)
    throw new InputError("ask for the largest, or for the smallest or the nearest, and not for both");
  if (box && pseudo === undefined) throw new InputError("--box needs --pseudo");
  const pencil = lazy((): Pencil =>
    problem.kind === "grid"
      ? gridPencil(adjusted(problem, options), Boolean(singular ?? pseudo))
      : { system: squareSystem(problem) },
  );
  const matrix = problem.kind === "matrix" ? problem.matrix : pencil().system.matrix;
  checkWhole("the number of values", largest ?? smallest ?? 1, Math.min(matrix.height, matrix.width));
  if (problem.kind === "matrix" && !singular && matrix.height !== matrix.width)
    throw new InputError(
      `eigenvalues need a square matrix, and this is ${matrix.height} × ${matrix.width}; ask for its --singular values`,
      problem.place,
    );
  // The squares of very small or very large entries leave the range of doubles.
  const exponent = Math.round(Math.log2(largestMagnitude(matrix.values) || 1));
  const unit = Math.abs(exponent) > 150 ? 2 ** Math.max(-1000, Math.min(1000, exponent)) : 1;
  const scaled = unit === 1 ? matrix : matrixSum(1 / unit, matrix, 0, matrix);
  const request = { ...options, near: near && near / unit };
  const found = singular
    ? singularValuesBy(scaled, request)
    : eigenvaluesBy(unit === 1 ? pencil() : { ...pencil(), system: new MatrixSystem(scaled) }, request);
  const values = chosen(found.values, request).map((value) => scaledBy(value, unit));
  const isEvolution = problem.kind === "grid" && !problem.isSteady;
  return {
    values: values.some(({ im }) => im !== 0) ? values.map(({ re, im }) => [re, im]) : values.map(({ re }) => re),
    method: found.method,
    pseudospectrum:
      pseudo === undefined ? undefined : pseudospectrumOf(denseRows(pencil()), pseudo, box, options.onProgress),
    notes: [
      ...(problem.kind === "grid"
        ? [
            `the operator is ${isEvolution ? "∂F/∂u of u_t = F" : "that of the equation, with the sign that makes diffusion positive"}, at the first state`,
          ]
        : []),
      ...(found.isSensitive?.()
        ? [
            "a second run with other rounding gave other values, so some of these are those of a nearby matrix only; see --pseudo",
          ]
        : []),
    ],
  };
}
