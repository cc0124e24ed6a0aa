import { Monitor, type Stopping } from "../linear/monitor.js";
import { identityMatrix, matrixSum } from "../linear/sparse.js";
import { type LinearSolver, type MatrixMethod, MatrixSystem } from "../linear/system.js";
import { euclideanNorm, largestMagnitude } from "../linear/vectors.js";
import type { SteadyEquations, SteadyOutcome } from "./steady-equations.js";

const CORRECTION_STOPPING = { rtol: 1e-8, maxIterations: 1e5 };
const LEAST_STEADY_DAMPING = 1e-6;
const GUESS_ADVICE = "there may be no solution, or a first guess in `initial` may help";

/** A correction is halved until the residual falls, or else the next correction does, which no scaling can mislead. */
export function dampedNewton(
  equations: SteadyEquations,
  method: MatrixMethod,
  u: Float64Array,
  { rtol, iterations, maxIterations }: Stopping,
): SteadyOutcome {
  let system = equations.system(u);
  let residual = equations.residual(u);
  const scale = euclideanNorm(residual) || 1;
  const history = [euclideanNorm(residual) / scale];
  const outcome = (reason?: string) => ({ reason, notes: [], residual: history[history.length - 1], history });

  for (let lastChange = Infinity; history.length - 1 !== iterations; system = equations.system(u)) {
    const norm = euclideanNorm(residual);
    const size = euclideanNorm(u);
    // The first residual may be huge, so a small share of it proves nothing until the corrections are small too.
    const isMet = norm <= rtol * scale && lastChange <= Math.sqrt(rtol) * Math.max(size, rtol);
    if (norm === 0 || (iterations === undefined && (isMet || lastChange <= 1e-12 * size))) break;
    if (lastChange < 1e-6 * size && norm <= 2 * Number.EPSILON * system.norm * size) break;
    if (history.length > maxIterations)
      return outcome(`Newton's method does not converge in ${maxIterations} iterations: ${GUESS_ADVICE}`);

    const correction = new Float64Array(u.length);
    let created: LinearSolver | undefined;
    const solver = () => (created ??= method(system));
    const correct = () => new Monitor(system, solver, correction.fill(0), residual, CORRECTION_STOPPING).reason;
    const isHuge = () => 1000 * Number.EPSILON * system.norm * euclideanNorm(correction) > norm;
    const reason = correct() ?? (history.length === 1 && isHuge() ? "the matrix is singular" : undefined);
    if (reason?.includes(" needs ")) return outcome(reason);
    if (reason) {
      // The Jacobian may be singular just here, as that of u³ is at zero. An implicit step in a made-up time leaves the spot.
      const { geometry, matrix } = system;
      const shift = largestMagnitude(residual) / Math.max(1, largestMagnitude(u));
      system = new MatrixSystem(
        matrixSum(1, matrix, shift, identityMatrix(u.length)),
        false,
        geometry && (() => geometry),
      );
      created = undefined;
      if (history.length > 1 || correct()) return outcome(`Newton's method stops, as ${reason}: ${GUESS_ADVICE}`);
    }
    lastChange = euclideanNorm(correction);
    for (let damping = 1; ; damping /= 2) {
      if (damping < LEAST_STEADY_DAMPING) return outcome(`Newton's method does not converge: ${GUESS_ADVICE}`);
      const trial = u.map((value, i) => value + damping * correction[i]);
      residual = equations.residual(trial);
      const isBetter = () => {
        const next = new Float64Array(u.length);
        const monitor = new Monitor(system, solver, next, residual, CORRECTION_STOPPING);
        return !monitor.reason && euclideanNorm(next) <= (1 - damping / 4) * lastChange;
      };
      if (!(reason || euclideanNorm(residual) <= (1 - damping / 4) * norm || lastChange < 1e-6 * size || isBetter()))
        continue;
      u.set(trial);
      break;
    }
    history.push(euclideanNorm(residual) / scale);
  }
  return outcome();
}
