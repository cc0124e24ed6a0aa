// Eigenvalues, singular values and pseudospectra of a matrix, or of a grid problem's operator.
import { complexDoubles, modulus, type Complex } from "../../algebra/complex.js";
import { maximum, range, sortedBy, tabulate } from "../../common/arrays.js";
import { checkWhole, InputError, Refusal } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { listed, quoted } from "../../common/words.js";
import { Discretisation } from "../../methods/grid/discretisation.js";
import { real, scaledBy } from "../../methods/grid/response.js";
import { discRadii } from "../../methods/iteration/matrix-facts.js";
import type { Inverse } from "../../methods/matrix/accuracy.js";
import { balanced } from "../../methods/matrix/balance.js";
import { factorisation } from "../../methods/matrix/factorisation.js";
import { denseEigenvalues } from "../../methods/matrix/hessenberg-qr.js";
import { rowsOf, singularTridiagonal, toTridiagonal } from "../../methods/matrix/householder.js";
import { dominantEigenvalue, krylovEigenvalues, type LinearMap } from "../../methods/matrix/krylov-eigenvalues.js";
import { pseudospectrumOf, type Pseudospectrum } from "../../methods/matrix/pseudospectrum.js";
import type { Progress } from "../../methods/method.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { bandwidthOf, denseEntries, type MatrixProblem } from "../../problems/matrix.js";
import { Grid } from "../../runtime/grid/grid.js";
import { GridOperator } from "../../runtime/grid/operator.js";
import { rowWeights } from "../../runtime/grid/row-weights.js";
import { identityMatrix, matrixSum, SparseMatrix } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { eigenvaluesBelow, tridiagonalEigenvalue, type Tridiagonal } from "../../runtime/linear/tridiagonal.js";
import { fillIrregular, largestMagnitude, newVectors, scaleVector } from "../../runtime/linear/vectors.js";
import { loadGrid } from "../../verify/grid-radius.js";
import { adjusted, refuseGridOptions, refuseIfTooLarge, type GridOptions } from "../grid/options.js";
import { loadAnyProblem } from "../problems.js";
import { squareSystem } from "./analyze.js";
import { factorsBy, SINGULAR_MATRIX } from "./direct.js";
import { loadKernel } from "./kernels.js";
import { loadMatrix, type MatrixLike } from "./load.js";

export const SPECTRUM_METHODS = ["qr", "sturm", "jacobi", "power", "inverse", "lanczos", "arnoldi"] as const;

export interface SpectrumOptions extends GridOptions {
  readonly singular?: boolean;
  /** So many, by magnitude. A complex pair is never parted. */
  readonly largest?: number;
  readonly smallest?: number;
  /** The `smallest`, or one, by their distance from this. */
  readonly near?: number;
  readonly method?: (typeof SPECTRUM_METHODS)[number];
  /** The points along each side of a grid for the pseudospectrum, and its [left, right, bottom, top]. */
  readonly pseudo?: number;
  readonly box?: readonly number[];
  readonly onProgress?: Progress;
}

export interface SpectrumResult {
  /** Ascending. If any is complex, each is [re, im]. */
  readonly values: readonly number[] | readonly (readonly number[])[];
  readonly method: string;
  readonly pseudospectrum?: Pseudospectrum;
  readonly notes: readonly string[];
}

/** The matrix M⁻¹·A. */
interface Pencil {
  readonly system: MatrixSystem;
  readonly mass?: SparseMatrix;
}

type Eigenvalues = Complex<number>[];

/** Up to here, all eigenvalues are found even where a few are asked for. */
const MOST_FOUND_WHOLE = 300;

/** ∂F/∂u of u_t = F. For a steady problem it has the sign that makes diffusion positive. */
function gridPencil(problem: GridProblem, keepsEntries: boolean): Pencil {
  refuseIfTooLarge(problem, 80);
  const grid = new Grid(loadGrid(new Discretisation(problem)));
  const start = problem.span?.[0] ?? 0;
  const [matrix, mass] = [grid.emitted.formulas, grid.emitted.mass].map(
    (formulas) => formulas && new GridOperator(grid, formulas).jacobian(start, grid.firstState(start)),
  );
  if (!Number.isFinite(matrix!.norm()))
    throw new Refusal("the equation's coefficients are not finite everywhere on the grid");
  if (problem.isSteady) scaleVector(matrix!.values, -1);
  if (mass || keepsEntries) return { system: new MatrixSystem(matrix!), mass };
  // A similarity that makes the matrix symmetric, where the rows' weights can.
  const roots = rowWeights(grid, matrix!).map(Math.sqrt);
  matrix!.scaleRows(roots);
  matrix!.values.forEach((value, k, values) => (values[k] = value / roots[matrix!.columns[k]]));
  return { system: new MatrixSystem(matrix!) };
}

function inverseOfMatrix(matrix: SparseMatrix): Inverse | undefined {
  return factorsBy("lu", new MatrixSystem(matrix))?.inverse;
}

function mapOf({ system, mass }: Pencil): LinearMap {
  const divide = mass && inverseOfMatrix(mass)!;
  return {
    size: system.size,
    isSymmetric: system.isSymmetric && !mass,
    apply: (x, y) => (system.matrix.multiply(x, y), divide?.(y)),
  };
}

/** (M⁻¹A − shift)⁻¹, with the shift moved a little if it is an eigenvalue. */
function invertedAt({ system, mass }: Pencil, wanted: number): { map: LinearMap; shift: number } {
  const weight = mass ?? identityMatrix(system.size);
  const unit = system.norm / weight.norm() || 1;
  for (const shift of [wanted, wanted - 1e-7 * unit, wanted + 3e-6 * unit]) {
    const shifted = new MatrixSystem(matrixSum(1, system.matrix, -shift, weight));
    const factored = factorsBy("lu", shifted);
    // Beside an eigenvalue that is hit to rounding, the others would lose all their digits.
    const probe = fillIrregular(new Float64Array(system.size));
    factored?.inverse(probe);
    if (!factored || (shift === wanted && system.isSymmetric && !(largestMagnitude(probe) * unit < 1e11))) continue;
    return {
      shift,
      map: {
        size: system.size,
        isSymmetric: system.isSymmetric && !mass,
        apply: (x, y) => (weight.multiply(x, y), factored.inverse(y)),
      },
    };
  }
  throw new Refusal("the shifted matrix is singular; ask for values --near another");
}

function denseRows(pencil: Pencil): Float64Array[] {
  const { size } = pencil.system;
  if (size > limits.denseSize)
    throw new InputError(
      `all eigenvalues are found for at most ${limits.denseSize} rows, and there are ${size}: ask for the --largest or the --smallest few`,
    );
  if (!pencil.mass) return rowsOf(denseEntries(pencil.system.matrix), size);
  const map = mapOf(pencil);
  const columns = newVectors(size, size);
  columns.forEach((column, j) => map.apply(new Float64Array(size).fill(1, j, j + 1), column));
  return columns.map((_, i) => Float64Array.from(columns, (column) => column[i]));
}

/** Only those that can be among the wanted are bisected for. */
function bySturm(matrix: Tridiagonal, { largest, smallest, near }: SpectrumOptions, first = 0): Eigenvalues {
  const size = matrix.diagonal.length;
  const middle = Math.max(first, eigenvaluesBelow(matrix, near ?? 0));
  const count = largest ?? smallest ?? (near === undefined ? size : 1);
  checkWhole("the number of eigenvalues times the rows", Math.min(count, size) * size, 10 * limits.denseSize ** 2);
  const ranks = range(first, size).filter((k) =>
    largest ? k - first < count || size - k <= count : count === size || (k >= middle - count && k < middle + count),
  );
  return ranks.map((rank) => real(tridiagonalEigenvalue(matrix, rank)));
}

function eigenvaluesBy(pencil: Pencil, options: SpectrumOptions): { values: Eigenvalues; method: string } {
  const { system, mass } = pencil;
  const { matrix, size } = system;
  const { largest, smallest, near, onProgress } = options;
  const isSymmetric = system.isSymmetric && !mass;
  const isInner = smallest !== undefined || near !== undefined;
  const isTridiagonal = isSymmetric && bandwidthOf(matrix)[0] <= 1;
  const isFew =
    (largest !== undefined || isInner) &&
    size > MOST_FOUND_WHOLE &&
    !isTridiagonal &&
    (largest ?? smallest ?? 1) < size / 10;
  const { method = isFew ? (isSymmetric ? "lanczos" : "arnoldi") : isSymmetric ? "sturm" : "qr" } = options;
  if (!isSymmetric && ["sturm", "jacobi", "lanczos"].includes(method))
    throw new Refusal(
      `${method} needs a symmetric matrix, and this one is not; use ${method === "lanczos" ? "arnoldi" : "qr"}`,
    );
  if (method === "qr")
    return {
      method,
      values: denseEigenvalues(denseRows(pencil)).map(({ re, im }) => ({ re, im: isSymmetric ? 0 : im })),
    };
  if (method === "sturm") {
    const band = (shift: number) => tabulate(size - shift, (i) => matrix.entry(i + shift, i));
    return {
      method,
      values: bySturm(
        isTridiagonal ? { diagonal: band(0), beside: band(1) } : toTridiagonal(denseRows(pencil)),
        options,
      ),
    };
  }
  if (method === "jacobi") {
    const values = new Float64Array(size);
    loadKernel(factorisation("eigen", [size])).factor(denseEntries(matrix), values, new Float64Array(size * size));
    return { method, values: Array.from(values, real) };
  }
  const isSingle = method === "power" || method === "inverse";
  if (isSingle && ((largest ?? smallest ?? 1) > 1 || (method === "power" ? isInner : largest)))
    throw new InputError(
      `${method} iteration finds one eigenvalue, the ${method === "power" ? "largest" : "smallest or the nearest"}`,
    );
  const count = largest ?? smallest ?? (near === undefined && !isSingle ? Math.min(size, DEFAULT_COUNT) : 1);
  checkWhole("the number of eigenvalues", count, limits.krylovValues);
  // The largest of a definite matrix crowd together, but part when seen from just beyond them.
  const beyond =
    largest && isSymmetric && !options.method && system.dissection.work < 1e9 ? edgeOfDiscs(matrix) : undefined;
  const target = beyond ?? (isInner || method === "inverse" ? (near ?? 0) : undefined);
  const similar = isSymmetric || mass ? pencil : { system: new MatrixSystem(balanced(matrix)) };
  const { map, shift } = target === undefined ? { map: mapOf(similar), shift: undefined } : invertedAt(similar, target);
  const found = isSingle ? [real(dominantEigenvalue(map))] : krylovEigenvalues(map, count, onProgress);
  return {
    method,
    values:
      shift === undefined
        ? found
        : found.map((value) => complexDoubles.add(real(shift), complexDoubles.div(real(1), value))),
  };
}

const DEFAULT_COUNT = 6;

/** The far end of Gershgorin's discs, if they all lie on one side of zero. */
function edgeOfDiscs(matrix: SparseMatrix): number | undefined {
  const radii = discRadii(matrix);
  const [low, high] = [-1, 1].map(
    (sign) => sign * maximum(radii.map((radius, i) => sign * matrix.entry(i, i) + radius)),
  );
  return low >= -1e-9 * high ? high : high <= -1e-9 * low ? low : undefined;
}

function singularValuesBy(given: SparseMatrix, options: SpectrumOptions): { values: Eigenvalues; method: string } {
  const matrix = given.height >= given.width ? given : given.transposed();
  const { height, width } = matrix;
  const { largest, smallest, near } = options;
  const isFew =
    (largest ?? smallest ?? Infinity) < width / 10 &&
    width > MOST_FOUND_WHOLE &&
    near === undefined &&
    (largest || height === width);
  const { method = isFew ? "lanczos" : "sturm" } = options;
  if (method === "sturm" || method === "qr")
    return {
      method: "sturm",
      values: bySturm(singularTridiagonal(rowsOf(denseEntries(matrix), width)), options, width).map(({ re }) =>
        real(Math.abs(re)),
      ),
    };
  if (method === "jacobi") {
    const values = new Float64Array(width);
    loadKernel(factorisation("svd", [height, width])).factor(
      denseEntries(matrix),
      new Float64Array(height * width),
      values,
      new Float64Array(width * width),
    );
    return { method, values: Array.from(values, real) };
  }
  const isInverse = smallest !== undefined || method === "inverse";
  if (near !== undefined || (isInverse && height !== width))
    throw new InputError("these singular values are found only by a dense method: sturm or jacobi");
  const factored = isInverse ? factorsBy("lu", new MatrixSystem(matrix)) : undefined;
  if (isInverse && !factored)
    throw new Refusal(`${SINGULAR_MATRIX}, so its least singular value is 0; --method sturm finds the others`);
  const image = new Float64Array(height);
  const apply = (x: Float64Array, y: Float64Array) =>
    factored
      ? (y.set(x), factored.transposed(y), factored.inverse(y))
      : (matrix.multiply(x, image), matrix.multiplyTransposed(image, y));
  const map = { size: width, isSymmetric: true, apply };
  const squares =
    method === "power" || method === "inverse"
      ? [dominantEigenvalue(map)]
      : krylovEigenvalues(map, largest ?? smallest ?? Math.min(width, DEFAULT_COUNT), options.onProgress).map(
          ({ re }) => re,
        );
  return { method, values: squares.map((square) => real(Math.abs(square) ** (isInverse ? -0.5 : 0.5))) };
}

function chosen(values: Eigenvalues, { largest, smallest, near }: SpectrumOptions): Eigenvalues {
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
    notes:
      problem.kind === "grid"
        ? [
            `the operator is ${isEvolution ? "∂F/∂u of u_t = F" : "that of the equation, with the sign that makes diffusion positive"}, at the first state`,
          ]
        : [],
  };
}

/** Up to here, a step limit comes from all the eigenvalues. */
const MOST_FOR_A_STEP = 1000;

/** The λ of y′ = A·y that bound a step. A matrix whose modes all grow is taken to stand on the left, as in y′ + A·y = 0. */
export function decayRates(problem: MatrixProblem): { values: Eigenvalues; notes: string[] } {
  const system = squareSystem(problem);
  const isLarge = system.size > MOST_FOR_A_STEP;
  const { values: found } = eigenvaluesBy({ system }, isLarge ? { largest: system.isSymmetric ? 1 : 12 } : {});
  const radius = maximum(found.map(modulus), 0);
  const isFlipped = found.every(({ re }) => re >= -1e-9 * radius) && found.some(({ re }) => re > 1e-9 * radius);
  const outer = found.map(({ re, im }) => ({ re: isFlipped ? -re : re, im }));
  return {
    // The rest of a large spectrum is taken to lie between those and zero.
    values: isLarge
      ? outer.flatMap((value) => tabulate(400, (k) => scaledBy(value, Math.sin((Math.PI * (k + 1)) / 800) ** 2)))
      : outer,
    notes: [
      ...(isFlipped ? ["the eigenvalues lie to the right of zero, so the equation is taken to be y′ = −A·y"] : []),
      ...(isLarge && !system.isSymmetric
        ? ["only the 12 largest eigenvalues were found, so the limit may be lower"]
        : []),
    ],
  };
}
