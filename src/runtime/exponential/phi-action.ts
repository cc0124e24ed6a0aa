// Σ φₖ(τL)·vₖ, for a matrix L that is known by its products.
import { addMultiple, euclideanNorm, newVectors, orthogonalised, scaleVector } from "../linear/vectors.js";
import { PhiMatrices, type PhiApproximant } from "./phi.js";

export interface PhiAction {
  /** To be called when L may have changed. */
  renew(): void;
  /** target += Σ φₖ(τL)·vectors[k − 1], with an error of about `tolerance`. Returns whether that was reached. */
  add(tau: number, vectors: readonly Float64Array[], target: Float64Array, tolerance: number): boolean;
}

type Product = (x: Float64Array, y: Float64Array) => void;

const KEPT_ARGUMENTS = 4;

/** The matrices are kept for as long as L and τ stay the same. */
class DensePhi implements PhiAction {
  private readonly size: number;
  private readonly multiply: Product;
  private readonly matrix: Float64Array;
  private readonly work: readonly Float64Array[];
  private readonly kept: readonly PhiMatrices[];
  private oldest = 0;

  constructor(size: number, multiply: Product, approximant: PhiApproximant) {
    this.size = size;
    this.multiply = multiply;
    this.matrix = new Float64Array(size * size);
    this.work = newVectors(2, size);
    this.kept = Array.from({ length: KEPT_ARGUMENTS }, () => new PhiMatrices(size, approximant));
  }

  renew(): void {
    const { size, matrix } = this;
    const [unit, column] = this.work;
    let hasChanged = false;
    for (let j = 0; j < size; j++) {
      unit.fill(0)[j] = 1;
      this.multiply(unit, column);
      for (let i = 0; i < size; i++) {
        hasChanged ||= matrix[i * size + j] !== column[i];
        matrix[i * size + j] = column[i];
      }
    }
    if (hasChanged) for (const own of this.kept) own.factor = NaN;
  }

  add(tau: number, vectors: readonly Float64Array[], target: Float64Array): boolean {
    const { size } = this;
    // Equal steps differ by the rounding of their times.
    let found = this.kept.find(({ factor }) => Math.abs(factor - tau) <= 1e-13 * Math.abs(tau));
    if (!found) (found = this.kept[this.oldest++ % KEPT_ARGUMENTS]).compute(this.matrix, tau);
    for (let k = 0; k < vectors.length; k++) {
      const [phi, vector] = [found.phis[k + 1], vectors[k]];
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let j = 0; j < size; j++) sum += phi[i * size + j] * vector[j];
        target[i] += sum;
      }
    }
    return true;
  }
}

/** The sizes of the Krylov space at which the error is looked at. Past the last, the interval is cut. */
const KRYLOV_SIZES = [4, 8, 13, 20, 30];
const MOST_KRYLOV_PIECES = 1000;

/**
 * The sum is the value at 1 of x′ = τL·x + Σ vₖ·sᵏ⁻¹/(k − 1)! from x = 0. With those powers as further components
 * that is one exponential (Al-Mohy and Higham), which Arnoldi's method gives piece by piece.
 */
class KrylovPhi {
  /** The pieces that it may still take before it gives up. */
  piecesLeft = Infinity;
  private readonly size: number;
  private readonly multiply: Product;
  private readonly approximant: PhiApproximant;
  private readonly small: PhiMatrices[] = [];
  private readonly basis: Float64Array[] = [];
  private readonly state: Float64Array;

  constructor(size: number, multiply: Product, approximant: PhiApproximant) {
    this.size = size;
    this.multiply = multiply;
    this.approximant = approximant;
    this.state = new Float64Array(size + approximant.index);
  }

  add(tau: number, vectors: readonly Float64Array[], target: Float64Array, tolerance: number): boolean {
    const { size, state, basis } = this;
    const unit = Math.max(...vectors.map(euclideanNorm));
    if (!(unit > 0 && unit < Infinity)) return unit === 0;
    const goal = Math.max(tolerance / unit, 1e-15);
    state.fill(0)[size] = 1;
    let [left, piece] = [1, 1];
    for (let count = 0; left > 0; count++) {
      const length = euclideanNorm(state);
      if (count > MOST_KRYLOV_PIECES || (count > 0 && this.piecesLeft-- <= 0) || !(length < Infinity)) return false;
      (basis[0] ??= state.slice()).set(state);
      scaleVector(basis[0], 1 / length);
      const columns: number[][] = [];
      piece = Math.min(left, 1.5 * piece);
      for (let k = piece < 1 ? KRYLOV_SIZES.length - 2 : 0; ; k++) {
        const wanted = KRYLOV_SIZES[Math.min(k, KRYLOV_SIZES.length - 1)];
        while (columns.length < wanted && columns[columns.length - 1]?.[columns.length] !== 0)
          columns.push(this.extend(columns.length, tau, vectors, unit));
        const m = columns.length;
        const hessenberg = new Float64Array(m * m);
        columns.forEach((column, j) => column.slice(0, m).forEach((entry, i) => (hessenberg[i * m + j] = entry)));
        const small = (this.small[m] ??= new PhiMatrices(m, this.approximant));
        small.compute(hessenberg, piece);
        const [exponential, first] = small.phis;
        const excess = (length * Math.abs(columns[m - 1][m] * first[(m - 1) * m])) / goal;
        if (excess <= 1) {
          state.fill(0);
          for (let j = 0; j < m; j++) addMultiple(state, length * exponential[j * m], basis[j]);
          break;
        }
        if (k > 60) return false;
        if (k + 1 >= KRYLOV_SIZES.length) piece *= Math.max(0.1, Math.min(0.7, excess ** (-3 / m)) || 0.1);
      }
      left = piece === left ? 0 : left - piece;
    }
    for (let i = 0; i < size; i++) target[i] += unit * state[i];
    return true;
  }

  /** Makes the next vector of the basis, and returns its column of the Hessenberg matrix. */
  private extend(j: number, tau: number, vectors: readonly Float64Array[], unit: number): number[] {
    const { size, basis } = this;
    const [last, next] = [basis[j], (basis[j + 1] ??= new Float64Array(this.state.length))];
    const top = next.fill(0).subarray(0, size);
    this.multiply(last.subarray(0, size), top);
    scaleVector(top, tau);
    vectors.forEach((vector, k) => {
      addMultiple(top, last[size + k] / unit, vector);
      if (k > 0) next[size + k] = last[size + k - 1];
    });
    const column = orthogonalised(next, basis.slice(0, j + 1));
    const rest = column[j + 1] > 1e-14 * Math.hypot(...column) ? column[j + 1] : 0;
    scaleVector(next, rest === 0 ? 0 : 1 / rest);
    column[j + 1] = rest;
    return column;
  }
}

/** Up to the first, products of matrices cost less than Arnoldi's method. Past the second they take minutes. */
const ALWAYS_DENSE_PHI = 32;
const MOST_DENSE_PHI = 600;

/** Arnoldi's work grows with ‖τL‖, and that of the matrices with its logarithm. Once it has cost what they would, they take over. */
export function phiAction(size: number, multiply: Product, approximant: PhiApproximant): PhiAction {
  if (size <= ALWAYS_DENSE_PHI) return new DensePhi(size, multiply, approximant);
  const krylov = new KrylovPhi(size, multiply, approximant);
  let dense: DensePhi | undefined;
  return {
    renew() {
      krylov.piecesLeft = size > MOST_DENSE_PHI ? Infinity : 3 * (size / ALWAYS_DENSE_PHI) ** 3;
      dense?.renew();
    },
    add(tau, vectors, target, tolerance) {
      if (!dense && krylov.add(tau, vectors, target, tolerance)) return true;
      if (size > MOST_DENSE_PHI) return false;
      if (!dense) (dense = new DensePhi(size, multiply, approximant)).renew();
      return dense.add(tau, vectors, target);
    },
  };
}
