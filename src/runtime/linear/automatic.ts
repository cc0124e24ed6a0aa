// The solver for a matrix of which nothing was known when the module was emitted.
import { direct, factorSparse } from "./direct.js";
import { galerkin } from "./galerkin.js";
import { correcting, fromZero, gaussSeidel, inTurn, type Iteration, type Preconditioner } from "./iterations.js";
import { gmres } from "./krylov-general.js";
import { conjugateGradients } from "./krylov-symmetric.js";
import { incompleteLu } from "./matrix-iterations.js";
import { multigrid } from "./multigrid.js";
import { Breakdown, type LinearSolver, type LinearSystem, type MatrixSystem } from "./system.js";

/** By the dimension: the unknowns up to which a sparse factorisation is cheaper than multigrid. */
export const MOST_FACTORED = [Infinity, 10_000, 2000];
/** Multigrid that takes longer than this will not get there. */
const AUTOMATIC_PATIENCE = 150;

export function inverseOf(system: MatrixSystem): Preconditioner {
  const lu = factorSparse(system.regularised());
  if (!lu) throw new Breakdown("the matrix of the coarsest grid is singular");
  return (r, z) => {
    z.set(r);
    lu.solve(z);
  };
}

const isSmall = ({ geometry, size }: MatrixSystem) => !geometry || size <= MOST_FACTORED[geometry.dimension - 1];

/** For the coarsest grid of a stencil, which is large if its intervals are odd. */
export function roughInverseOf(system: MatrixSystem): Preconditioner {
  return isSmall(system) ? inverseOf(system) : robustCycle(system);
}

/** One V-cycle, with a symmetric pair of sweeps, or for convection and systems with incomplete factors. */
export function robustCycle(system: MatrixSystem): Preconditioner {
  const smoother =
    (isBackward: boolean) =>
    (level: MatrixSystem): Iteration => {
      if (!level.isSymmetric)
        return isBackward
          ? correcting(level, incompleteLu(level, 0))
          : gaussSeidel(level, { omega: 1, isColoured: false, isBackward: true });
      const sweep = gaussSeidel(level, { omega: 1, isColoured: false, isBackward });
      return inTurn(sweep, sweep);
    };
  const coarsen = galerkin({ isLinear: false, isSelective: true, coarsest: 200 });
  const plan = {
    before: smoother(false),
    after: smoother(true),
    levels: Infinity,
    coarsen,
    solveCoarsest: (level: MatrixSystem) => correcting(level, inverseOf(level)),
  };
  return fromZero(multigrid(system, { cycle: "V", ...plan }).cycle);
}

/** Tries one solver, and if that fails, starts again with a sparse factorisation. */
export function orDirect(system: MatrixSystem, create: () => LinearSolver): LinearSolver {
  let [first, second]: (LinearSolver | undefined)[] = [];
  return (x, b, monitor) => {
    const guess = x.slice();
    try {
      if (!second && monitor.attempt(AUTOMATIC_PATIENCE, () => (first ??= create())(x, b, monitor))) return;
    } catch (error) {
      if (!(error instanceof Breakdown)) throw error;
    }
    x.set(guess);
    (second ??= direct(system))(x, b, monitor);
  };
}

/** CG, or GMRES if the matrix is not symmetric or proves to be indefinite. */
export function accelerated(system: LinearSystem, restart: number, precondition: Preconditioner): LinearSolver {
  let first = system.isSymmetric ? conjugateGradients(system, precondition) : undefined;
  let second: LinearSolver | undefined;
  return (x, b, monitor) => {
    if (first && monitor.attempt(AUTOMATIC_PATIENCE, () => first!(x, b, monitor))) return;
    first = undefined;
    (second ??= gmres(system, restart, precondition))(x, b, monitor);
  };
}

export function automatic(system: MatrixSystem): LinearSolver {
  return isSmall(system) ? direct(system) : orDirect(system, () => accelerated(system, 30, robustCycle(system)));
}
