// Chooses among the methods for eigenvalues, and runs one.
import { type Complex, complexDoubles, modulus } from "../../algebra/complex.js";
import { maximum, range, tabulate } from "../../common/arrays.js";
import { checkWhole, InputError, Refusal, unlessRefused } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import type { Progress } from "../../common/progress.js";
import { factorisation } from "../../families/factorisation/method.js";
import { discRadii } from "../../families/iteration/matrix-facts.js";
import { balanced, symmetrised } from "../../linalg/balance.js";
import { denseEigenvalues } from "../../linalg/hessenberg-qr.js";
import { toTridiagonal } from "../../linalg/householder.js";
import { dominantEigenvalue, krylovEigenvalues, type LinearMap } from "../../linalg/krylov-eigenvalues.js";
import { bandwidthOf, denseEntries } from "../../problems/matrix.js";
import type { SparseMatrix } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { eigenvaluesBelow, type Tridiagonal, tridiagonalEigenvalue } from "../../runtime/linear/tridiagonal.js";
import { real } from "../../theory/stability/response.js";
import { loadKernel } from "./load-kernel.js";
import { denseRows, invertedAt, mapOf, type Pencil } from "./pencil.js";

export const SPECTRUM_METHODS = ["qr", "sturm", "jacobi", "power", "inverse", "lanczos", "arnoldi"] as const;

export interface WantedValues {
  /** So many, by magnitude. A complex pair is never parted. */
  readonly largest?: number;
  readonly smallest?: number;
  /** The `smallest`, or one, by their distance from this. */
  readonly near?: number;
  readonly method?: (typeof SPECTRUM_METHODS)[number];
  readonly onProgress?: Progress;
}

/** The values that were wanted, and perhaps more. */
export interface FoundValues {
  readonly values: Complex<number>[];
  readonly method: string;
  /** Whether rounding moves them by much, as it does for a matrix far from normal. It costs a second run. */
  readonly isSensitive?: () => boolean;
}

/** Up to here, all eigenvalues are found even where a few are asked for. */
export const MOST_FOUND_WHOLE = { symmetric: 300, general: 600 };

export const DEFAULT_COUNT = 6;

/** Whether the least of these is lost in the rounding of the greatest, in a Krylov method. */
export const isTooSpread = (values: readonly Complex<number>[], widest: number): boolean =>
  values.some((value) => !(widest * modulus(value) > modulus(values[0])));

/** Only those that can be among the wanted are bisected for. */
export function bySturm(matrix: Tridiagonal, { largest, smallest, near }: WantedValues, first = 0): Complex<number>[] {
  const size = matrix.diagonal.length;
  const middle = Math.max(first, eigenvaluesBelow(matrix, near ?? 0));
  const count = largest ?? smallest ?? (near === undefined ? size : 1);
  checkWhole("the number of eigenvalues times the rows", Math.min(count, size) * size, 10 * limits.denseSize ** 2);
  const ranks = range(first, size).filter((k) =>
    largest ? k - first < count || size - k <= count : count === size || (k >= middle - count && k < middle + count),
  );
  return ranks.map((rank) => real(tridiagonalEigenvalue(matrix, rank)));
}

/** The far end of Gershgorin's discs, if they all lie on one side of zero. */
function edgeOfDiscs(matrix: SparseMatrix): number | undefined {
  const radii = discRadii(matrix);
  const [low, high] = [-1, 1].map(
    (sign) => sign * maximum(radii.map((radius, i) => sign * matrix.entry(i, i) + radius)),
  );
  return low >= -1e-9 * high ? high : high <= -1e-9 * low ? low : undefined;
}

function byProducts(pencil: Pencil, wanted: WantedValues, method: string, mostWork?: number): Complex<number>[] {
  const { system, mass } = pencil;
  const { matrix, size } = system;
  const { largest, smallest, near, onProgress } = wanted;
  const isSymmetric = system.isSymmetric && !mass;
  const isInner = smallest !== undefined || near !== undefined;
  const isSingle = method === "power" || method === "inverse";
  if (isSingle && ((largest ?? smallest ?? 1) > 1 || (method === "power" ? isInner : largest)))
    throw new InputError(
      `${method} iteration finds one eigenvalue, the ${method === "power" ? "largest" : "smallest or the nearest"}`,
    );
  const count = largest ?? smallest ?? (near === undefined && !isSingle ? Math.min(size, DEFAULT_COUNT) : 1);
  checkWhole("the number of eigenvalues", count, limits.krylovValues);
  // The largest of a definite matrix crowd together, but part when seen from just beyond them.
  const beyond =
    largest && isSymmetric && !wanted.method && system.dissection.work < 1e9 ? edgeOfDiscs(matrix) : undefined;
  const target = beyond ?? (isInner || method === "inverse" ? (near ?? 0) : undefined);
  const similar = isSymmetric || mass ? pencil : { system: new MatrixSystem(balanced(matrix)) };
  const dominant = (map: LinearMap) =>
    isSingle ? [real(dominantEigenvalue(map))] : krylovEigenvalues(map, count, onProgress, mostWork);
  if (target === undefined) return dominant(mapOf(similar));
  for (const isHit of [false, true]) {
    const { map, shift } = invertedAt(similar, target, isHit);
    const found = dominant(map);
    if (!isTooSpread(found, 1e9))
      return found.map((value) => complexDoubles.add(real(shift), complexDoubles.div(real(1), value)));
  }
  throw new Refusal("one eigenvalue is so near the shift that it hides the others; ask for values --near another");
}

/** Whether they are found again, by another run that rounds otherwise. */
function areFoundAgain(values: readonly Complex<number>[], again: readonly Complex<number>[], norm: number): boolean {
  const isAmong = ({ re, im }: Complex<number>) =>
    again.some(
      (other) =>
        Math.hypot(re - other.re, Math.abs(im) - Math.abs(other.im)) <= 1e-5 * Math.hypot(re, im) + 1e-9 * norm,
    );
  return values.every(isAmong);
}

const transposedPencil = ({ system, mass }: Pencil): Pencil => ({
  system: new MatrixSystem(system.matrix.transposed()),
  mass: mass?.transposed(),
});

export function eigenvaluesBy(pencil: Pencil, wanted: WantedValues): FoundValues {
  const { system, mass } = pencil;
  if (!system.isSymmetric && !mass && !wanted.method) {
    const { matrix, size } = system;
    if (bandwidthOf(matrix).includes(0))
      return { method: "diagonal", values: tabulate(size, (i) => real(matrix.entry(i, i))) };
    const similar = symmetrised(matrix);
    if (similar) return eigenvaluesBy({ system: new MatrixSystem(similar, false, undefined, true) }, wanted);
  }
  const found = byChosenMethod(pencil, wanted);
  if (system.isSymmetric || (found.method === "qr" && system.size > MOST_FOUND_WHOLE.general)) return found;
  return { ...found, isSensitive: () => differsOnTranspose(pencil, wanted, found) };
}

function differsOnTranspose(pencil: Pencil, wanted: WantedValues, found: FoundValues): boolean {
  const again = unlessRefused(() =>
    byChosenMethod(transposedPencil(pencil), { ...wanted, method: found.method as WantedValues["method"] }),
  );
  // The last of a few may tie with one that was not asked for.
  const sure = found.method === "qr" ? found.values : found.values.slice(0, Math.max(1, found.values.length - 2));
  return !(again && areFoundAgain(sure, again.values, pencil.system.norm));
}

function byChosenMethod(pencil: Pencil, wanted: WantedValues): FoundValues {
  const { system, mass } = pencil;
  const { matrix, size } = system;
  const { largest, smallest, near } = wanted;
  const isSymmetric = system.isSymmetric && !mass;
  const isTridiagonal = isSymmetric && bandwidthOf(matrix)[0] <= 1;
  const isFew =
    (largest ?? smallest ?? near) !== undefined &&
    size > MOST_FOUND_WHOLE[isSymmetric ? "symmetric" : "general"] &&
    !isTridiagonal &&
    (largest ?? smallest ?? 1) < size / 10;
  const [few, all] = isSymmetric ? ["lanczos", "sturm"] : ["arnoldi", "qr"];
  if (isFew && !wanted.method) {
    const canFallBack = size <= limits.denseSize;
    try {
      // It is given about as long as the dense method would take.
      return { method: few, values: byProducts(pencil, wanted, few, canFallBack ? 2 * size ** 3 : undefined) };
    } catch (error) {
      if (!(canFallBack && error instanceof Refusal)) throw error;
    }
  }
  const { method = all } = wanted;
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
        wanted,
      ),
    };
  }
  if (method === "jacobi") {
    const values = new Float64Array(size);
    loadKernel(factorisation("eigen", [size])).factor(denseEntries(matrix), values, new Float64Array(size * size));
    return { method, values: Array.from(values, real) };
  }
  return { method, values: byProducts(pencil, wanted, method) };
}
