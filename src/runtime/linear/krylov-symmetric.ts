// Krylov methods for symmetric matrices. A preconditioner must be symmetric and positive definite.
import type { Preconditioner } from "./iterations.js";
import { Breakdown, type LinearSolver, type LinearSystem } from "./system.js";
import { dotProduct, newVectors, scaleAndAdd } from "./vectors.js";

/** x += α·p and r −= α·q in one pass. Returns ‖r‖². */
export function stepAlong(alpha: number, x: Float64Array, p: Float64Array, r: Float64Array, q: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < x.length; i++) {
    x[i] += alpha * p[i];
    const rest = r[i] - alpha * q[i];
    r[i] = rest;
    squares += rest * rest;
  }
  return squares;
}

const indefinite = (name: string, culprit: string) => `${name} breaks down, as the ${culprit} is not positive definite`;

function needSymmetry(system: LinearSystem, name: string): void {
  if (!system.isSymmetric)
    throw new Breakdown(`${name} needs a symmetric matrix, and this one is not; use gmres or bicgstab`);
}

function descent(system: LinearSystem, precondition: Preconditioner | undefined, isConjugate: boolean): LinearSolver {
  const [r, p, q] = newVectors(3, system.size);
  const z = precondition ? q : r;
  const name = isConjugate ? "CG" : "steepest descent";
  needSymmetry(system, name);
  return (x, b, monitor) => {
    let squares = system.residual(x, b, r) ** 2;
    p.fill(0);
    monitor.minimises = "error";
    for (let [previous, sign] = [Infinity, 0]; monitor.goesOn(Math.sqrt(squares));) {
      precondition?.(r, z);
      const weighted = precondition ? dotProduct(r, z) : squares;
      scaleAndAdd(p, isConjugate ? weighted / previous : 0, z);
      const curvature = system.multiply(p, q);
      // A matrix that is negative throughout serves as well.
      sign ||= Math.sign(curvature);
      if (!(curvature * sign > 0)) return monitor.fail(`${indefinite(name, "matrix")}; use minres`);
      if (previous < Infinity && !(weighted * previous > 0)) return monitor.fail(indefinite(name, "preconditioner"));
      squares = stepAlong(weighted / curvature, x, p, r, q);
      previous = weighted;
    }
  };
}

export function steepestDescent(system: LinearSystem, precondition?: Preconditioner): LinearSolver {
  return descent(system, precondition, false);
}

export function conjugateGradients(system: LinearSystem, precondition?: Preconditioner): LinearSolver {
  return descent(system, precondition, true);
}

export function conjugateResiduals(system: LinearSystem, precondition?: Preconditioner): LinearSolver {
  needSymmetry(system, "the method of conjugate residuals");
  const [r, p, q, image] = newVectors(4, system.size);
  const [z, w] = precondition ? newVectors(2, system.size) : [r, q];
  return (x, b, monitor) => {
    let squares = system.residual(x, b, r) ** 2;
    precondition?.(r, z);
    for (let previous = Infinity; monitor.goesOn(Math.sqrt(squares));) {
      const curvature = system.multiply(z, image);
      if (curvature === 0) return monitor.fail("conjugate residuals break down on this indefinite matrix; use minres");
      const beta = curvature / previous;
      for (let i = 0; i < x.length; i++) {
        p[i] = z[i] + beta * p[i];
        q[i] = image[i] + beta * q[i];
      }
      precondition?.(q, w);
      const alpha = curvature / dotProduct(q, w);
      squares = stepAlong(alpha, x, p, r, q);
      for (let i = 0; precondition && i < x.length; i++) z[i] -= alpha * w[i];
      previous = curvature;
    }
  };
}

/** Paige and Saunders's method: Lanczos's recurrence, with its tridiagonal matrix kept triangular by rotations. */
export function minres(system: LinearSystem, precondition?: Preconditioner): LinearSolver {
  needSymmetry(system, "MINRES");
  let [older, v, first, second] = newVectors(4, system.size);
  const q = new Float64Array(system.size);
  const own = precondition && new Float64Array(system.size);
  return (x, b, monitor) => {
    monitor.minimises = "residual";
    let norm = system.residual(x, b, v);
    const lengthOf = () => {
      precondition?.(v, own!);
      return Math.sqrt(dotProduct(v, own ?? v));
    };
    let [beta, betaBefore] = [lengthOf(), Infinity];
    let [remainder, cos, sin, cosBefore, sinBefore] = [beta, 1, 0, 1, 0];
    for (const vector of [older, first, second]) vector.fill(0);
    while (monitor.goesOn(norm)) {
      if (!(beta > 0))
        return monitor.fail(beta === 0 ? "the matrix is singular" : indefinite("MINRES", "preconditioner"));
      const z = own ?? v;
      const alpha = system.multiply(z, q) / beta ** 2;
      const above = betaBefore < Infinity ? beta : 0;
      const [far, near] = [sinBefore * above, cos * cosBefore * above + sin * alpha];
      const diagonal = cos * alpha - sin * cosBefore * above;
      for (let i = 0; i < x.length; i++) {
        second[i] = z[i] / beta - near * first[i] - far * second[i];
        older[i] = (q[i] - alpha * v[i]) / beta - (beta / betaBefore) * older[i];
      }
      [older, v, first, second, betaBefore] = [v, older, second, first, beta];
      beta = lengthOf();
      const pivot = Math.hypot(diagonal, beta);
      if (pivot === 0) return monitor.fail("the matrix is singular");
      [cosBefore, sinBefore, cos, sin] = [cos, sin, diagonal / pivot, beta / pivot];
      for (let i = 0, step = cos * remainder; i < x.length; i++) x[i] += step * (first[i] /= pivot);
      remainder *= -sin;
      // With a preconditioner, the recurrence gives the residual in another norm.
      norm = precondition ? system.residual(x, b) : Math.abs(remainder);
    }
  };
}
