import { Monitor } from "../linear/monitor.js";
import type { LinearSolver } from "../linear/system.js";
import type { RowFunction } from "./emitted.js";
import { Grid } from "./grid.js";
import type { EmittedSteady } from "./steady-equations.js";
import { steadySolution, stoppingFor } from "./steady.js";
import { type EmittedStencil, StencilSystem } from "./stencil-system.js";
import type { SteadyOptions, SteadySolution } from "./types.js";

export interface UniformMethod {
  readonly stencil: EmittedStencil;
  /** The terms that hold no unknown. */
  readonly source: RowFunction;
  readonly create: (system: StencilSystem, isFromZero: boolean) => LinearSolver;
}

/** A linear problem with constant coefficients in a box with Dirichlet sides. No matrix is formed, and u is solved for in place. */
export function solveUniform(
  emitted: EmittedSteady,
  { stencil, source, create }: UniformMethod,
  options: SteadyOptions<string>,
): SteadySolution {
  const stopping = stoppingFor(options, 1e6);
  const grid = new Grid(emitted, options.parameters);
  const system = new StencilSystem(stencil, grid.parameters);
  // Nothing else uses the padded array here, and only its unknowns are ever written.
  // Fresh memory that is read before it is written costs two page faults, and filling it only one.
  const [u, b] = [new Float64Array(system.size).fill(0), emitted.padded];
  grid.closure.fill(u, u, 0);
  if (options.rhs)
    grid.scatter(
      grid.fromNodes("rhs", options.rhs).map((value) => emitted.signs[0] * value),
      b,
    );
  else grid.sweep([source], b, true);
  const hasGuess = Boolean(options.u0 ?? emitted.fields[0].initial);
  const edges = hasGuess ? u.slice() : undefined;
  if (hasGuess) grid.scatter(options.u0 ? grid.fromNodes("u0", options.u0) : grid.firstState(0), u);
  const scaleOf = (factor: number) => system.residual(edges ? edges.map((value) => factor * value) : u, b);
  const { reason, note, residual, history } = new Monitor(
    system,
    () => create(system, !hasGuess),
    u,
    b,
    stopping,
    scaleOf,
  );
  if (history.length > 1 || Number.isFinite(history[0] ?? 0))
    return steadySolution(u, { reason, notes: note ? [note] : [], residual, history });
  const [r, values] = [new Float64Array(system.size), new Float64Array(grid.size)];
  system.residual(u, b, r);
  grid.gather(r, values);
  const fault = `the equation or its data are not finite near ${grid.whereNotFinite(values) ?? "the boundary"}`;
  return steadySolution(u, { reason: fault, notes: [], residual: NaN, history: [] });
}
