// Measures an emitted matrix kernel on inputs that are chosen to be hard.
import { range } from "../common/arrays.js";
import { checkWhole } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { count } from "../common/words.js";
import { accurateResidual, backwardError } from "../linalg/accuracy.js";
import type { Factorisation } from "../families/factorisation/method.js";
import { reflectColumns, reflector, reflectRows, rowsOf, type Rows } from "../linalg/householder.js";
import { allFinite } from "../runtime/ode/kernel.js";
import { RowBuilder, SparseMatrix } from "../runtime/linear/sparse.js";
import { fillIrregular, largestMagnitude } from "../runtime/linear/vectors.js";

export interface DenseKernel {
  solve(a: Float64Array, b: Float64Array, x: Float64Array): boolean;
  factor(a: Float64Array, ...parts: (Float64Array | Int32Array)[]): boolean;
  solveFactored(a: Float64Array, b: Float64Array, x: Float64Array): void;
  solveTransposed(a: Float64Array, b: Float64Array, x: Float64Array): void;
  factorsLength(size: number): number;
}

export interface KernelCase {
  readonly input: string;
  /** Of `solve`. For least squares it is that of the normal equations. Infinity, if the kernel refused. */
  readonly backwardError: number;
  /** ‖A − the product of the factors‖/‖A‖, and ‖QᵀQ − I‖, in the largest entries. */
  readonly factorError?: number;
  readonly orthogonality?: number;
}

const irregular = (length: number, seed: number) => fillIrregular(new Float64Array(length + 8), seed).subarray(8);

/** With singular values from 1 down to 1/condition. If symmetric, `signOf` gives the eigenvalues their signs. */
function withCondition(m: number, n: number, condition: number, signOf?: (k: number) => number): Float64Array {
  const entries = new Float64Array(m * n);
  const rows = rowsOf(entries, n);
  const rank = Math.min(m, n);
  for (let k = 0; k < rank; k++) rows[k][k] = (signOf?.(k) ?? 1) * condition ** (-k / Math.max(1, rank - 1));
  for (let seed = 1; seed <= Math.min(8, m + n); seed++) {
    const [left, right] = [reflector(irregular(m, seed)), reflector(irregular(n, signOf ? seed : 100 + seed))];
    if (left) reflectRows(rows, left, 0, 0, n);
    if (right) reflectColumns(rows, right, 0, 0, m);
  }
  return signOf
    ? entries.map((_, k) => rows[Math.max(k % n, Math.floor(k / n))][Math.min(k % n, Math.floor(k / n))])
    : entries;
}

function inputsFor({ algorithm, shape }: Factorisation): [string, Float64Array][] {
  const [m, n] = shape!;
  const signOf =
    algorithm === "eigen"
      ? (k: number) => (k % 2 === 0 ? 1 : -1)
      : algorithm === "cholesky" || algorithm === "ldl"
        ? () => 1
        : undefined;
  const plain = withCondition(m, n, 10, signOf);
  const graded = plain.map((entry, k) => entry * 1e-6 ** (((k % n) + (signOf ? Math.floor(k / n) : 0)) / n));
  return [
    ...[10, 1e6, 1e12].map((condition): [string, Float64Array] => [
      `condition ${condition.toExponential(0)}`,
      withCondition(m, n, condition, signOf),
    ]),
    ["graded entries", graded],
    ...[1e-250, 1e250].map((factor): [string, Float64Array] => [
      `entries near ${factor.toExponential(0)}`,
      plain.map((entry) => factor * entry),
    ]),
    ...(signOf || n < 2 || m < 2 ? [] : [["a tiny first entry", plain.with(0, 1e-20)] as [string, Float64Array]]),
    ...(algorithm === "svd"
      ? [["rank one", plain.map((_, k) => (1 + (k % n)) * (Math.floor(k / n) % 3 || 0.5))] as [string, Float64Array]]
      : []),
  ];
}

const largestOver = (m: number, n: number, entry: (i: number, j: number) => number) =>
  Math.max(...range(0, m).map((i) => Math.max(...range(0, n).map((j) => Math.abs(entry(i, j))))));

function sumOver(count: number, term: (k: number) => number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += term(k);
  return sum;
}

const orthogonalityOf = (q: Rows) =>
  largestOver(q[0].length, q[0].length, (i, j) => sumOver(q.length, (k) => q[k][i] * q[k][j]) - Number(i === j));

/** The product of the factors, and those of them that are orthogonal. */
function factorsOf(
  kernel: DenseKernel,
  { algorithm, shape }: Factorisation,
  given: Float64Array,
): { product: (i: number, j: number) => number; bases: Rows[] } {
  const [m, n] = shape!;
  const rank = Math.min(m, n);
  const entries = given.slice();
  const [left, values, right] = [m * rank, rank, n * rank].map((length) => new Float64Array(length));
  const pivots = new Int32Array(n);
  const parts =
    { lu: [pivots], qr: [left], givens: [left], eigen: [values, left], svd: [left, values, right] }[
      algorithm as string
    ] ?? [];
  if (!kernel.factor(entries, ...parts)) return { product: () => Infinity, bases: [] };
  const [f, u, v] = [rowsOf(entries, n), rowsOf(left, rank), rowsOf(algorithm === "svd" ? right : left, rank)];
  const unit = (i: number, k: number) => (i === k ? 1 : f[i][k]);
  const order = range(0, n);
  pivots.forEach((other, k) => ([order[k], order[other]] = [order[other], order[k]]));
  if (algorithm === "lu")
    return {
      product: (i, j) => sumOver(Math.min(order.indexOf(i), j) + 1, (k) => unit(order.indexOf(i), k) * f[k][j]),
      bases: [],
    };
  if (algorithm === "cholesky") return { product: (i, j) => sumOver(n, (k) => f[i][k] * f[j][k]), bases: [] };
  if (algorithm === "ldl")
    return { product: (i, j) => sumOver(n, (k) => unit(i, k) * f[k][k] * unit(j, k)), bases: [] };
  if (algorithm === "qr" || algorithm === "givens")
    return { product: (i, j) => sumOver(n, (k) => u[i][k] * f[k][j]), bases: [u] };
  return { product: (i, j) => sumOver(rank, (k) => u[i][k] * values[k] * v[j][k]), bases: [u, v] };
}

function sparseOf(m: number, n: number, entry: (i: number, j: number) => number): SparseMatrix {
  const rows = new RowBuilder(m, n, m * n);
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) rows.add(j, entry(i, j));
    rows.endRow();
  }
  return rows.matrix();
}

function solveError(
  matrix: SparseMatrix,
  solve: (b: Float64Array, x: Float64Array) => boolean,
  isLeastSquares = false,
): number {
  const [b, x] = [irregular(matrix.height, 7).map((entry) => entry * matrix.norm()), new Float64Array(matrix.width)];
  if (!solve(b, x) || !allFinite(x)) return Infinity;
  if (!isLeastSquares) return backwardError(matrix, x, b);
  const gradient = new Float64Array(x.length);
  matrix.multiplyTransposed(
    accurateResidual(matrix, x, b).map((entry) => entry / matrix.norm()),
    gradient,
  );
  return (
    largestMagnitude(gradient) /
    matrix.transposed().norm() /
    (largestMagnitude(x) + largestMagnitude(b) / matrix.norm())
  );
}

const BAND_LENGTHS = [1, 7, 200];

function bandCases(kernel: DenseKernel, [below, above]: readonly number[]): KernelCase[] {
  const width = below + above + 1;
  return BAND_LENGTHS.flatMap((size) =>
    Object.entries({
      irregular: 1,
      "with a tiny diagonal": below > 0 && above > 0 && size % 2 === 0 ? 1e-12 : 0.5,
    }).map(([kind, factor]) => {
      const a = irregular(size * width, size).map((entry, k) =>
        k % width === below ? factor * (entry + Math.sign(entry)) : entry,
      );
      const matrix = sparseOf(size, size, (i, j) =>
        j - i >= -below && j - i <= above ? a[i * width + below + j - i] : 0,
      );
      return {
        input: `${count(size, "row")}, ${kind}`,
        backwardError: solveError(matrix, (b, x) => kernel.solve(a, b, x)),
      };
    }),
  );
}

export function measureKernel(kernel: DenseKernel, method: Factorisation): { cases: KernelCase[]; tolerance: number } {
  const [m, n] = method.shape!;
  const tolerance = 4 * (m + n + 4) * Number.EPSILON;
  if (method.algorithm === "band") return { cases: bandCases(kernel, [m, n]), tolerance };
  checkWhole("the work of verifying it, as rows × columns²,", m * n * n, limits.verifiedSize ** 3);
  const cases = inputsFor(method).map(([input, a]) => {
    const { product, bases } = factorsOf(kernel, method, a);
    return {
      input,
      backwardError: solveError(
        sparseOf(m, n, (i, j) => a[i * n + j]),
        (b, x) => kernel.solve(a, b, x),
        m !== n || method.algorithm === "svd",
      ),
      factorError: largestOver(m, n, (i, j) => product(i, j) - a[i * n + j]) / largestMagnitude(a),
      orthogonality: bases.length > 0 ? Math.max(...bases.map(orthogonalityOf)) : undefined,
    };
  });
  return { cases, tolerance };
}

interface PatternKernel {
  multiply(values: Float64Array, x: Float64Array, y: Float64Array): void;
  solve?(values: Float64Array, b: Float64Array, x: Float64Array): boolean;
}

export function measurePatternKernel(
  kernel: PatternKernel,
  given: SparseMatrix,
): { cases: KernelCase[]; tolerance: number } {
  const inputs = { "its own values": given.values, "irregular values": irregular(given.values.length, 3) };
  const cases = Object.entries(inputs).flatMap(([input, values]) => {
    const matrix = new SparseMatrix(given.width, given.starts, given.columns, values);
    const [x, y] = [irregular(matrix.width, 5), new Float64Array(matrix.height)];
    kernel.multiply(values, x, y);
    const solved = kernel.solve && {
      input: `solve, with ${input}`,
      backwardError: solveError(matrix, (b, own) => kernel.solve!(values, b, own)),
    };
    // A file that gives only a pattern has ones for its values, which may well be singular.
    const isPatternOnly = values.every((value) => value === 1);
    return [
      { input: `multiply, with ${input}`, backwardError: backwardError(matrix, x, y) },
      ...(solved && !isPatternOnly ? [solved] : []),
    ];
  });
  // The planned pivots are kept while the entries grow by up to 10⁴.
  return { cases, tolerance: 1e-11 };
}
