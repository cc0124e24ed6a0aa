import { exactCoefficient } from "../algebra/coefficient.js";
import { type Complex, modulus } from "../algebra/complex.js";
import { surds } from "../algebra/surd.js";
import { maximum, sortedBy } from "../common/arrays.js";
import { checkWhole, InputError, Refusal } from "../common/errors.js";
import { limits } from "../common/limits.js";
import type { Progress } from "../common/progress.js";
import { quoted } from "../common/words.js";
import { longestStepPolynomial, pointsOn, SPECTRA } from "../design/polynomial.js";
import { adjusted, type GridOptions, refuseGridOptions } from "../domains/grid/options.js";
import { GridSpectrum } from "../domains/grid/stability.js";
import { decayRates } from "../domains/matrix/decay-rates.js";
import type { Method } from "../families/index.js";
import { readEigenvalues } from "../formats/eigenvalue-list.js";
import { isGridJson } from "../formats/grid-json.js";
import { looksLikeJsonObject, parseJson } from "../formats/json.js";
import { parseGridProblem } from "../formats/load-problem.js";
import { isMatrixMarket } from "../formats/matrix-market.js";
import { readMatrixFile } from "../formats/matrix-table.js";
import { isFile, readSource } from "../formats/text-file.js";
import { Discretisation } from "../problems/discretisation/discretisation.js";
import { sampleAngles } from "../theory/stability/von-neumann.js";

export interface PolynomialRequest extends GridOptions {
  readonly onProgress?: Progress;
  readonly stages: number;
  readonly order: number;
  /** "real", "imaginary" or "disc"; a file with eigenvalues, a matrix or a grid problem; or eigenvalues as [re, im]. */
  readonly spectrum: string | readonly (readonly number[])[];
}

export interface DesignedPolynomial {
  /** By ascending power. */
  readonly coefficients: readonly string[];
  /** The longest step: the length of the interval, the radius of the disc, or the factor on the eigenvalues. */
  readonly extent: number;
  readonly method: Method;
}

/** Fourier modes along each axis for each stage, by the dimension. */
const MODES_PER_STAGE = [256, 6, 1];

function gridEigenvalues(text: string, file: string, request: PolynomialRequest): Complex<number>[] {
  const { stages } = request;
  const problem = adjusted(parseGridProblem(text, { file }), request);
  if (problem.isSteady) throw new InputError("the problem has no derivative in time, and so no step", { file });
  const grid = new GridSpectrum(new Discretisation(problem));
  const angles = sampleAngles(
    problem.axes.length,
    Math.min(4096, Math.max(12, MODES_PER_STAGE[problem.axes.length - 1] * Math.min(stages, 16))),
  );
  const modes = grid.spectra.flatMap((spectrum) => angles.flatMap((theta) => spectrum.dampedAt(theta)));
  const radius = grid.radius * grid.excess();
  // On an axis, the modes fill a segment.
  const axis = modes.every(({ im }) => im === 0)
    ? "real"
    : modes.every(({ re }) => Math.abs(re) < 1e-9 * radius)
      ? "imaginary"
      : undefined;
  const scale = axis ? radius : grid.excess();
  return (axis ? pointsOn(axis, stages) : modes).map(({ re, im }) => ({ re: scale * re, im: scale * im }));
}

function eigenvaluesOf(request: PolynomialRequest): { values: Complex<number>[]; notes?: string[] } {
  const { spectrum, stages } = request;
  const source = typeof spectrum === "string" && isFile(spectrum) ? readSource(spectrum) : undefined;
  if (source && looksLikeJsonObject(source.text) && isGridJson(parseJson(source)))
    return { values: gridEigenvalues(source.text, source.file!, request) };
  refuseGridOptions(request);
  if (request.set) throw new InputError("--set applies only to a grid problem");
  if (typeof spectrum !== "string") return { values: spectrum.map(([re, im = 0]) => ({ re, im })) };
  const curve = SPECTRA.find((name) => name === spectrum.replace("disk", "disc"));
  if (curve) return { values: pointsOn(curve, stages) };
  if (!source)
    throw new InputError(
      `the spectrum must be ${SPECTRA.join(", ")} or a file, and there is no file ${quoted(spectrum)}`,
    );
  // Two columns are the parts of eigenvalues.
  const table =
    isMatrixMarket(source.text) ||
    (/(?:[-\d.e]+[,;\t ]+){2}[-\d.]/i.test(source.text) && !/[[{ij]/.test(source.text.slice(-200)));
  if (table) return decayRates(readMatrixFile(source));
  if (/\.ode$/i.test(spectrum))
    throw new InputError("an ODE has no one spectrum; give its eigenvalues, or a matrix", { file: spectrum });
  const values = readEigenvalues(source);
  const couldBeMatrix =
    values.length === 2 && !/[[{ij]/.test(source.text.slice(-200)) && values.some(({ im }) => im !== 0);
  return {
    values,
    notes: couldBeMatrix ? ["the two lines were read as re, im; give a 2 × 2 matrix as a Matrix Market file"] : [],
  };
}

/** Once each, in the upper half plane and by magnitude. Rounding parts a repeated eigenvalue, and such twins count as one. */
function distinct(values: readonly Complex<number>[], radius: number): Complex<number>[] {
  const points = values
    .filter((z) => modulus(z) > 1e-14 * radius)
    .map(({ re, im }) => ({ re: Math.min(re, 0), im: Math.abs(im) }));
  const keyOf = (z: Complex<number>) =>
    [Math.log(modulus(z)), Math.atan2(z.im, z.re)].map((part) => Math.round(1e9 * part)).join();
  return sortedBy([...new Map(points.map((z) => [keyOf(z), z])).values()], modulus);
}

export function designPolynomial(request: PolynomialRequest): DesignedPolynomial {
  const { stages, order, spectrum } = request;
  checkWhole("the number of stages", stages, limits.polynomialStages);
  checkWhole("the order", order, Infinity);
  if (order > stages) throw new Refusal(`a polynomial of degree ${stages} has order at most ${stages}`);
  const { values: given, notes } = eigenvaluesOf(request);
  const radius = maximum(given.map(modulus), 0);
  const place = { file: typeof spectrum === "string" ? spectrum : undefined };
  if (!(radius > 0 && radius < Infinity) || given.some(({ re, im }) => Number.isNaN(re + im)))
    throw new InputError("the spectrum needs finite eigenvalues, not all zero", place);
  const growing = given.find(({ re }) => re > 1e-9 * radius);
  if (growing)
    throw new InputError(
      `an eigenvalue has the real part ${growing.re}, so no step keeps it bounded; the spectrum is that of y′ = λy`,
      place,
    );
  const { coefficients, extent } = longestStepPolynomial(distinct(given, radius), stages, order, request.onProgress);
  const source = `designed for the longest step on ${typeof spectrum === "string" ? `the spectrum ${spectrum}` : "a list of eigenvalues"}`;
  return {
    coefficients: coefficients.map(({ text }) => text),
    extent,
    method: {
      kind: "rational-function",
      name: `polynomial-${stages}-${order}`,
      source,
      notes,
      claims: { order },
      numerator: coefficients,
      denominator: [exactCoefficient(surds.one)],
    },
  };
}
