// Solves a steady problem on a grid.
import { Monitor, type Stopping } from "../linear/monitor.js";
import type { MatrixMethod } from "../linear/system.js";
import { dotProduct } from "../linear/vectors.js";
import { checkKeys, OptionError, positive } from "../ode/options.js";
import { cellShares } from "./row-weights.js";
import { type EmittedSteady, SteadyEquations, type SteadyOutcome } from "./steady-equations.js";
import { dampedNewton } from "./steady-newton.js";
import type { SteadyOptions, SteadySolution } from "./types.js";

export function stoppingFor(options: SteadyOptions<string>, mostIterations: number): Stopping {
  checkKeys(options, "parameters rtol iterations maxIterations rhs u0".split(" "), "an option of this module");
  const { iterations } = options;
  if (iterations !== undefined && !(Number.isInteger(iterations) && iterations >= 0))
    throw new OptionError(`iterations must be a whole number, not ${iterations}`);
  const rtol = positive("rtol", options.rtol, 1e-10);
  return { rtol, iterations, maxIterations: positive("maxIterations", options.maxIterations, mostIterations) };
}

export function steadySolution(u: Float64Array, { reason, isSingular, ...rest }: SteadyOutcome): SteadySolution {
  const status = reason === undefined ? "ok" : "failed";
  const iterations = Math.max(0, rest.history.length - 1);
  return { status, ...(reason && { reason }), u, iterations, ...rest, ...(isSingular && { isSingular }) };
}

export function solveSteady(
  emitted: EmittedSteady,
  method: MatrixMethod,
  options: SteadyOptions<string>,
): SteadySolution {
  const stopping = stoppingFor(options, emitted.isLinear ? 1e6 : 100);
  const equations = new SteadyEquations(emitted, options);
  const { grid } = equations;
  const u = options.u0 ? grid.fromNodes("u0", options.u0) : grid.firstState(0);
  const where = grid.whereNotFinite(u) ?? grid.whereNotFinite(equations.residual(u));
  const outcome =
    where !== undefined
      ? { reason: `the equation or its data are not finite near ${where}`, notes: [], residual: NaN, history: [] }
      : (emitted.isLinear ? solveLinearGrid : dampedNewton)(equations, method, u, stopping);
  return steadySolution(grid.toNodes(u, 0), outcome);
}

function solveLinearGrid(
  equations: SteadyEquations,
  method: MatrixMethod,
  u: Float64Array,
  stopping: Stopping,
): SteadyOutcome {
  const { grid } = equations;
  const system = equations.system(u);
  const b = equations.residual(new Float64Array(u.length));
  const notes: string[] = [];
  if (system.isSingular) {
    const { source, share } = equations.makeCompatible(system, b);
    const imbalance = `the sources and the fluxes through the boundary do not balance, by a constant source of ${source.toPrecision(3)}`;
    // Data that balance exactly miss on the grid by the error of a quadrature.
    if (share > Math.min(0.25, 2 / Math.min(...grid.emitted.axes.map(({ intervals }) => intervals))))
      return { reason: `the problem is singular and has no solution: ${imbalance}`, notes, residual: NaN, history: [] };
    notes.push("the solution is determined only up to a constant, and was given a mean of zero");
    if (share > 1e-10) notes.push(`on this grid ${imbalance}, which was taken away`);
  }
  const { reason, note, residual, history } = new Monitor(system, () => method(system), u, b, stopping);
  if (system.isSingular) {
    const shares = cellShares(grid);
    const mean = dotProduct(shares, u) / shares.reduce((sum, share) => sum + share);
    for (let i = 0; i < u.length; i++) u[i] -= mean;
  }
  return { reason, notes: note ? [...notes, note] : notes, residual, history, isSingular: system.isSingular };
}
