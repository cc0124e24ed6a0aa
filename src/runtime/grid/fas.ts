// Brandt's full approximation scheme: multigrid on the nonlinear equations themselves. Each coarse grid solves its own
// equations, with the right side that makes the fine solution theirs too.
import { direct } from "../linear/direct.js";
import { interpolationFor } from "../linear/galerkin.js";
import { Monitor } from "../linear/monitor.js";
import { MatrixSystem } from "../linear/system.js";
import { addMultiple, euclideanNorm } from "../linear/vectors.js";
import { cellShares } from "./row-weights.js";
import { type EmittedSteady, SteadyEquations } from "./steady-equations.js";
import { steadySolution, stoppingFor } from "./steady.js";
import type { SteadyOptions, SteadySolution } from "./types.js";

export interface FasMethod {
  /** The same problem on each coarser grid. */
  readonly coarser: readonly EmittedSteady[];
  readonly visits: number;
  readonly pre: number;
  readonly post: number;
}

const COARSEST_ITERATIONS = 4;
const FAS_PATIENCE = 8;

/** F(u) = target on one grid. */
class FasLevel {
  readonly equations: SteadyEquations;
  readonly target: Float64Array;
  private readonly colours: Float64Array;

  constructor(equations: SteadyEquations) {
    this.equations = equations;
    this.target = new Float64Array(equations.grid.size);
    this.colours = equations.grid.map((_, __, [i, j, k]) => (i + j + k) & 1);
  }

  residual(u: Float64Array): Float64Array {
    const values = this.equations.residual(u);
    addMultiple(values, -1, this.target);
    return values;
  }

  /** A Newton step for each red unknown in its own equation, and then for each black one. */
  smooth(u: Float64Array, sweeps: number): void {
    const diagonal = sweeps > 0 ? this.equations.operator.diagonal(0, u) : u;
    for (let half = 0; half < 2 * sweeps; half++) {
      const r = this.residual(u);
      for (let i = 0; i < u.length; i++) if (this.colours[i] === half % 2) u[i] -= r[i] / diagonal[i];
    }
  }

  solve(u: Float64Array): void {
    for (let iteration = 0; iteration < COARSEST_ITERATIONS; iteration++) {
      const system = new MatrixSystem(this.equations.operator.jacobian(0, u));
      const change = new Float64Array(u.length);
      new Monitor(system, () => direct(system), change, this.residual(u), { rtol: 1e-6, maxIterations: 2 });
      addMultiple(u, -1, change);
    }
  }
}

export function solveByFas(
  emitted: EmittedSteady,
  { coarser, visits, pre, post }: FasMethod,
  options: SteadyOptions<string>,
): SteadySolution {
  const { rtol, iterations, maxIterations } = stoppingFor(options, 200);
  const levels = [emitted, ...coarser].map(
    (problem, level) =>
      new FasLevel(new SteadyEquations(problem, level > 0 ? { parameters: options.parameters ?? {} } : options)),
  );
  const transfers = levels.slice(0, -1).map(({ equations: { grid, operator } }, level) => {
    const { interpolation, kept } = interpolationFor(
      operator.jacobian(0, new Float64Array(grid.size)),
      grid.geometry(),
      2 ** grid.layout.dimension - 1,
      true,
    );
    return {
      interpolation,
      kept,
      shares: cellShares(grid),
      coarseShares: cellShares(levels[level + 1].equations.grid).map((share) => share * 2 ** grid.layout.dimension),
    };
  });

  function cycle(level: number, u: Float64Array): void {
    if (level === transfers.length) return levels[level].solve(u);
    const [fine, coarse] = [levels[level], levels[level + 1]];
    const { interpolation, kept, shares, coarseShares } = transfers[level];
    fine.smooth(u, pre);
    const start = Float64Array.from(kept, (n) => u[n]);
    const restricted = new Float64Array(start.length);
    interpolation.multiplyTransposed(
      fine.residual(u).map((value, i) => value * shares[i]),
      restricted,
    );
    coarse.target.set(coarse.equations.residual(start).map((value, i) => value - restricted[i] / coarseShares[i]));
    const improved = start.slice();
    for (let visit = 0; visit < visits; visit++) cycle(level + 1, improved);
    addMultiple(improved, -1, start);
    const change = new Float64Array(u.length);
    interpolation.multiply(improved, change);
    addMultiple(u, 1, change);
    fine.smooth(u, post);
  }

  const { grid } = levels[0].equations;
  const u = options.u0 ? grid.fromNodes("u0", options.u0) : grid.firstState(0);
  if (emitted.isLinear && new SteadyEquations(emitted, options).system(u).isSingular) {
    const reason = "the solution is determined only up to a constant, which this cycle cannot fix; use multigrid";
    return steadySolution(grid.toNodes(u, 0), { reason, notes: [], residual: NaN, history: [] });
  }
  const scale = euclideanNorm(levels[0].residual(u));
  const history = [scale === 0 ? 0 : 1];
  const isStalled = () =>
    history.length > FAS_PATIENCE && !(history[history.length - 1] < 0.9 * history[history.length - 1 - FAS_PATIENCE]);
  while (
    iterations === undefined
      ? history[history.length - 1] > rtol && history.length <= maxIterations && !isStalled()
      : history.length <= iterations
  ) {
    cycle(0, u);
    history.push(euclideanNorm(levels[0].residual(u)) / (scale || 1));
  }
  const residual = history[history.length - 1];
  const isRounding =
    residual * scale <= 2 * Number.EPSILON * levels[0].equations.operator.jacobian(0, u).norm() * euclideanNorm(u);
  const isDone = iterations === undefined ? residual <= rtol || isRounding : residual < Infinity;
  const reason = isDone
    ? undefined
    : `the nonlinear cycle ${residual < 1 ? "does not converge" : "diverges"}; there may be no solution, or Newton's method, which auto uses, may find it`;
  return steadySolution(grid.toNodes(u, 0), { reason, notes: [], residual, history });
}
