// The cycles, for any way of coarsening.
import { stationary, type Iteration } from "./iterations.js";
import type { LinearSolver, LinearSystem } from "./system.js";
import { newVectors } from "./vectors.js";

export interface Coarsening<S> {
  readonly coarse: S;
  /** Fills `coarseB` from b − A·x. */
  restrictResidual(x: Float64Array, b: Float64Array, coarseB: Float64Array): void;
  /** x += P·coarseX. */
  interpolate(coarseX: Float64Array, x: Float64Array): void;
  /** For nested iteration: poses the same problem on the coarse grid, with zero for its unknowns. */
  pose(x: Float64Array, b: Float64Array, coarseX: Float64Array, coarseB: Float64Array): void;
}

export interface MultigridPlan<S> {
  readonly cycle: "V" | "W" | "F";
  /** The smoothing before the coarse correction, and after it. */
  readonly before: (system: S) => Iteration;
  readonly after: (system: S) => Iteration;
  /** The most grids, the finest included. */
  readonly levels: number;
  /** Nothing, on a grid that cannot be coarsened. */
  readonly coarsen: (system: S) => Coarsening<S> | undefined;
  readonly solveCoarsest: (system: S) => Iteration;
}

export interface Multigrid {
  readonly cycle: Iteration;
  /** Solves on each grid in turn, from the coarsest, with one cycle on each. It is for a start from zero. */
  readonly nested: Iteration;
}

/** Cycles as a solver, of which the first is nested iteration if it may be. */
export function nestedCycles(system: LinearSystem, { cycle, nested }: Multigrid, mayNest: boolean): LinearSolver {
  return stationary(system, [cycle], mayNest ? nested : undefined);
}

export function multigrid<S extends LinearSystem>(finest: S, plan: MultigridPlan<S>): Multigrid {
  const levels: { coarsening: Coarsening<S>; before: Iteration; after: Iteration; coarse: Float64Array[] }[] = [];
  let system = finest;
  for (
    let coarsening;
    levels.length < plan.levels - 1 && (coarsening = plan.coarsen(system));
    system = coarsening.coarse
  )
    levels.push({
      coarsening,
      before: plan.before(system),
      after: plan.after(system),
      coarse: newVectors(2, coarsening.coarse.size),
    });
  const solveCoarsest = plan.solveCoarsest(system);

  function cycle(level: number, kind: MultigridPlan<S>["cycle"], x: Float64Array, b: Float64Array): void {
    if (level === levels.length) return solveCoarsest(x, b);
    const {
      coarsening,
      before,
      after,
      coarse: [coarseX, coarseB],
    } = levels[level];
    before(x, b);
    coarsening.restrictResidual(x, b, coarseB);
    cycle(level + 1, kind, coarseX.fill(0), coarseB);
    if (kind !== "V" && level + 1 < levels.length) cycle(level + 1, kind === "F" ? "V" : kind, coarseX, coarseB);
    coarsening.interpolate(coarseX, x);
    after(x, b);
  }

  function nested(level: number, x: Float64Array, b: Float64Array): void {
    if (level < levels.length) {
      const {
        coarsening,
        coarse: [coarseX, coarseB],
      } = levels[level];
      coarsening.pose(x, b, coarseX, coarseB);
      nested(level + 1, coarseX, coarseB);
      coarsening.interpolate(coarseX, x);
    }
    cycle(level, plan.cycle, x, b);
  }
  return { cycle: (x, b) => cycle(0, plan.cycle, x, b), nested: (x, b) => nested(0, x, b) };
}
