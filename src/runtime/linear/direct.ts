import { PivotingSolver } from "../lu/shifted-solvers.js";
import { SparseLu } from "../lu/sparse-lu.js";
import type { Matrices } from "../ode/linearisation.js";
import { dissect } from "./dissection.js";
import { identityMatrix, matrixSum, type SparseMatrix } from "./sparse.js";
import type { LinearSolver, MatrixSystem } from "./system.js";
import { addMultiple } from "./vectors.js";

/** Factors (re + i·im)·M + A, for one A after another of the same pattern. */
export class ShiftedLu {
  private readonly mass: SparseMatrix;
  private readonly matrices: Matrices;
  private readonly solver: PivotingSolver;
  private loaded: SparseMatrix | undefined;

  constructor(pattern: SparseMatrix, mass: SparseMatrix, isComplex: boolean, order: ArrayLike<number>) {
    const { starts, columns, values } = matrixSum(0, pattern, 1, mass).transposed();
    this.mass = mass;
    this.matrices = { starts, rows: columns, mass: values, jacobian: new Float64Array(values.length) };
    this.solver = new PivotingSolver(this.matrices, isComplex, SparseLu, order);
  }

  /** Returns false if the matrix is singular. */
  factor(matrix: SparseMatrix, re: number, im: number): boolean {
    if (matrix !== this.loaded) this.matrices.jacobian.set(matrixSum(-1, matrix, 0, this.mass).transposed().values);
    this.loaded = matrix;
    this.solver.re = re;
    this.solver.im = im;
    return this.solver.factor();
  }

  solve(x: Float64Array): void {
    this.solver.solve(x);
  }
}

/** Nothing, if the matrix is singular. */
export function factorSparse(matrix: SparseMatrix, order = dissect(matrix).order): ShiftedLu | undefined {
  const lu = new ShiftedLu(matrix, identityMatrix(matrix.height), false, order);
  return lu.factor(matrix, 0, 0) ? lu : undefined;
}

/** Past this many entries, the factors would take gigabytes. */
const MOST_FILL = 1.5e8;

/** Sparse LU. Each iteration after the first is one of refinement. */
export function direct(system: MatrixSystem): LinearSolver {
  const { order, fill } = system.dissection;
  const lu = fill > MOST_FILL ? undefined : factorSparse(system.regularised(), order);
  const r = new Float64Array(system.size);
  return (x, b, monitor) => {
    if (fill > MOST_FILL)
      return monitor.fail(`the factors would have ${fill.toExponential(0)} entries; use an iteration`);
    if (!lu) return monitor.fail("the matrix is singular");
    while (monitor.goesOn(system.residual(x, b, r))) {
      lu.solve(r);
      addMultiple(x, 1, r);
    }
  };
}
