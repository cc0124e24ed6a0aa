// The method of lines: M·u′ = F(t, u) as the equations u′ = M⁻¹·F, which any integrator takes.
import { direct } from "../linear/direct.js";
import { bicgstab } from "../linear/krylov-general.js";
import { Monitor } from "../linear/monitor.js";
import { identityMatrix, type SparseMatrix } from "../linear/sparse.js";
import { MatrixSystem } from "../linear/system.js";
import { addMultiple, scaleVector } from "../linear/vectors.js";
import type { EmittedEquations } from "../ode/kernel.js";
import type { Grid } from "./grid.js";
import { GridOperator } from "./operator.js";
import { GridShiftedSolver } from "./shifted.js";

export class MethodOfLines {
  readonly grid: Grid;
  private readonly operator: GridOperator;
  private readonly mass: { matrix: SparseMatrix; divide: (t: number, rates: Float64Array) => void } | undefined;
  private readonly isLinear: boolean;
  private lastMatrix: SparseMatrix | undefined;

  constructor(grid: Grid, formulas = grid.emitted.formulas, isLinear = grid.emitted.isLinear) {
    this.grid = grid;
    this.isLinear = isLinear;
    this.operator = new GridOperator(grid, formulas);
    if (!grid.emitted.mass) return;
    const operator = new GridOperator(grid, grid.emitted.mass);
    const [zero, given] = [new Float64Array(grid.size), new Float64Array(grid.size)];
    const system = new MatrixSystem(operator.jacobian(0, zero));
    // A mass matrix is well conditioned, so it needs no preconditioner.
    const solver = grid.layout.dimension === 1 ? direct(system) : bicgstab(system);
    const divide = (t: number, rates: Float64Array) => {
      // The rates of the boundary's nodes are known, and go to the right side.
      operator.evaluate(t, zero, given, true);
      for (let i = 0; i < given.length; i++) given[i] = rates[i] - given[i];
      new Monitor(system, () => solver, rates.fill(0), given, { rtol: 1e-14, maxIterations: 500 });
    };
    this.mass = { matrix: system.matrix, divide };
  }

  readonly rates = (t: number, u: Float64Array, rates: Float64Array): void => {
    this.operator.evaluate(t, u, rates);
    this.mass?.divide(t, rates);
  };

  /** −∂F/∂u. It is the same object for as long as it has the same entries. */
  matrix(t: number, u: Float64Array): SparseMatrix {
    if (this.lastMatrix && this.isLinear) return this.lastMatrix;
    this.lastMatrix = this.operator.jacobian(t, u);
    scaleVector(this.lastMatrix.values, -1);
    return this.lastMatrix;
  }

  /** For an implicit kernel. The matrix stays here, so the pattern that the kernel is told of is empty. */
  createEquations(dependsOnTime: boolean): EmittedEquations {
    const { size } = this.grid;
    let matrix: SparseMatrix;
    return {
      starts: new Int32Array(size + 1),
      rows: [],
      isLinear: this.isLinear,
      rightHandSide: (_, at, values) => this.rates(at.t, at.y, values),
      linearise: (_, { t, y }, values) => {
        const [rates, slope] = [values.subarray(0, size), values.subarray(size)];
        matrix = this.matrix(t, y);
        this.rates(t, y, rates);
        if (!dependsOnTime) return;
        const later = t + 1e-8 * Math.max(Math.abs(t), 1e-2);
        this.rates(later, y, slope);
        addMultiple(slope, -1, rates);
        for (let i = 0; i < size; i++) slope[i] = Number.isFinite(slope[i]) ? slope[i] / (later - t) : 0;
      },
      jacobianTimes(x, y) {
        matrix.multiply(x, y);
        scaleVector(y, -1);
      },
      createSolver: (_, isComplex) =>
        new GridShiftedSolver(this.grid, () => matrix, this.mass?.matrix ?? identityMatrix(size), isComplex),
    };
  }
}
