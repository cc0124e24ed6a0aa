// Krylov methods for any matrix. They precondition on the right, so the residual that they follow is the true one.
import type { Preconditioner } from "./iterations.js";
import { stepAlong } from "./krylov-symmetric.js";
import type { LinearSolver, LinearSystem } from "./system.js";
import {
  addMultiple,
  dotProduct,
  euclideanNorm,
  newVectors,
  orthogonalised,
  scaleAndAdd,
  scaleVector,
} from "./vectors.js";

/** Gives B·v, in `z` unless B is the identity. */
function applying(size: number, precondition?: Preconditioner): (v: Float64Array) => Float64Array {
  const z = new Float64Array(precondition ? size : 0);
  return (v) => (precondition ? (precondition(v, z), z) : v);
}

const brokeDown = (name: string) => `${name} breaks down, as its two sequences have become orthogonal; use gmres`;
const isUsable = (factor: number) => factor !== 0 && Number.isFinite(factor);

export function gmres(system: LinearSystem, restart: number, precondition?: Preconditioner): LinearSolver {
  const basis = newVectors(2, system.size);
  const applied = applying(system.size, precondition);
  return (x, b, monitor) => {
    monitor.minimises = "residual";
    for (let goesOn = monitor.goesOn(system.residual(x, b)); goesOn;) {
      const right = [system.residual(x, b, basis[0])];
      const [triangle, rotations]: number[][][] = [[], []];
      for (let j = 0, length = right[0]; j < restart && goesOn && length > 0; j++) {
        scaleVector(basis[j], 1 / length);
        const next = (basis[j + 1] ??= new Float64Array(system.size));
        system.multiply(applied(basis[j]), next);
        const column = orthogonalised(next, basis.slice(0, j + 1));
        length = column.pop()!;
        const whole = Math.hypot(length, ...column);
        rotations.forEach(
          ([cos, sin], i) =>
            ([column[i], column[i + 1]] = [
              cos * column[i] + sin * column[i + 1],
              cos * column[i + 1] - sin * column[i],
            ]),
        );
        const pivot = Math.hypot(column[j], length);
        if (!(pivot > 1e-15 * whole)) {
          monitor.fail("GMRES breaks down, as the matrix is singular");
          goesOn = false;
          break;
        }
        rotations.push([column[j] / pivot, length / pivot]);
        column[j] = pivot;
        triangle.push(column);
        [right[j], right[j + 1]] = [rotations[j][0] * right[j], -rotations[j][1] * right[j]];
        goesOn = monitor.goesOn(Math.abs(right[j + 1]));
      }
      const change = basis[triangle.length].fill(0);
      for (let j = triangle.length - 1; j >= 0; j--) {
        const weight = right[j] / triangle[j][j];
        for (let i = 0; i < j; i++) right[i] -= weight * triangle[j][i];
        addMultiple(change, weight, basis[j]);
      }
      addMultiple(x, 1, applied(change));
      goesOn &&= triangle.length > 0;
    }
  };
}

/** Generalised conjugate residuals. It keeps twice as many vectors as GMRES, and its preconditioner may vary. */
export function gcr(system: LinearSystem, restart: number, precondition?: Preconditioner): LinearSolver {
  const r = new Float64Array(system.size);
  const pairs: Float64Array[][] = [];
  const applied = applying(system.size, precondition);
  return (x, b, monitor) => {
    for (let n = 0, norm = system.residual(x, b, r); monitor.goesOn(norm); n = (n + 1) % restart) {
      const [p, q] = (pairs[n] ??= newVectors(2, system.size));
      p.set(applied(r));
      system.multiply(p, q);
      for (const [direction, image] of pairs.slice(0, n)) {
        const share = dotProduct(q, image);
        for (let i = 0; i < p.length; i++) {
          p[i] -= share * direction[i];
          q[i] -= share * image[i];
        }
      }
      const length = euclideanNorm(q);
      if (!(length > 0)) return monitor.fail("GCR breaks down, as it stagnates; use gmres");
      scaleVector(p, 1 / length);
      scaleVector(q, 1 / length);
      norm = Math.sqrt(stepAlong(dotProduct(r, q), x, p, r, q));
    }
  };
}

/** `adjoint` is the transpose of `precondition`. */
export function bicg(
  system: LinearSystem,
  transposed: LinearSystem,
  precondition?: Preconditioner,
  adjoint?: Preconditioner,
): LinearSolver {
  const [r, p, q, shadow, shadowP] = newVectors(5, system.size);
  const [applied, adjointApplied] = [precondition, adjoint].map((own) => applying(system.size, own));
  return (x, b, monitor) => {
    let norm = system.residual(x, b, r);
    shadow.set(r);
    for (let previous = Infinity; monitor.goesOn(norm);) {
      const z = applied(r);
      const rho = dotProduct(z, shadow);
      scaleAndAdd(p, rho / previous, z);
      scaleAndAdd(shadowP, rho / previous, adjointApplied(shadow));
      system.multiply(p, q);
      const alpha = rho / dotProduct(shadowP, q);
      if (!isUsable(alpha)) return monitor.fail(brokeDown("BiCG"));
      norm = Math.sqrt(stepAlong(alpha, x, p, r, q));
      transposed.multiply(shadowP, q);
      addMultiple(shadow, -alpha, q);
      previous = rho;
    }
  };
}

export function cgs(system: LinearSystem, precondition?: Preconditioner): LinearSolver {
  const [r, shadow, u, p, q, v] = newVectors(6, system.size);
  const applied = applying(system.size, precondition);
  return (x, b, monitor) => {
    let norm = system.residual(x, b, r);
    shadow.set(r);
    for (let previous = Infinity; monitor.goesOn(norm);) {
      const rho = dotProduct(shadow, r);
      for (let i = 0, beta = rho / previous; i < x.length; i++) {
        u[i] = r[i] + beta * q[i];
        p[i] = u[i] + beta * (q[i] + beta * p[i]);
      }
      system.multiply(applied(p), v);
      const alpha = rho / dotProduct(shadow, v);
      if (!isUsable(alpha)) return monitor.fail(brokeDown("CGS"));
      for (let i = 0; i < x.length; i++) u[i] += q[i] = u[i] - alpha * v[i];
      const direction = applied(u);
      system.multiply(direction, v);
      norm = Math.sqrt(stepAlong(alpha, x, direction, r, v));
      previous = rho;
    }
  };
}

export function bicgstab(system: LinearSystem, precondition?: Preconditioner): LinearSolver {
  const [r, shadow, p, v, t] = newVectors(5, system.size);
  const applied = applying(system.size, precondition);
  return (x, b, monitor) => {
    let norm = system.residual(x, b, r);
    for (let [previous, alpha, omega, shadowNorm] = [Infinity, 1, 1, 0]; monitor.goesOn(norm);) {
      let rho = dotProduct(shadow, r);
      // Before the sequences become orthogonal, the shadow starts again from the residual.
      if (previous === Infinity || !(Math.abs(rho) > 1e-13 * norm * shadowNorm)) {
        shadow.set(r);
        [previous, rho, shadowNorm] = [Infinity, norm * norm, norm];
      }
      for (let i = 0, beta = (rho / previous) * (alpha / omega); i < x.length; i++)
        p[i] = r[i] + beta * (p[i] - omega * v[i]);
      const direction = applied(p);
      system.multiply(direction, v);
      alpha = rho / dotProduct(shadow, v);
      if (!isUsable(alpha)) return monitor.fail(brokeDown("BiCGSTAB"));
      norm = Math.sqrt(stepAlong(alpha, x, direction, r, v));
      if (norm === 0) continue;
      const second = applied(r);
      system.multiply(second, t);
      omega = dotProduct(t, r) / dotProduct(t, t);
      if (!isUsable(omega)) return monitor.fail("BiCGSTAB breaks down, as its smoothing step is zero; use gmres");
      norm = Math.sqrt(stepAlong(omega, x, second, r, t));
      previous = rho;
    }
  };
}

/** Paige and Saunders's method for least squares, which is CG on AᵀA without forming it. */
export function lsqr(system: LinearSystem, transposed: LinearSystem): LinearSolver {
  const [v, w, image] = newVectors(3, system.size);
  const [u, product] = newVectors(2, transposed.size);
  const normalised = (vector: Float64Array, length = euclideanNorm(vector)) => (
    scaleVector(vector, length > 0 ? 1 / length : 0),
    length
  );
  return (x, b, monitor) => {
    let remainder = normalised(u, system.residual(x, b, u));
    transposed.multiply(u, v);
    let alpha = normalised(v);
    w.set(v);
    for (let diagonal = alpha; monitor.goesOn(remainder);) {
      if (monitor.isLeastSquares(Math.abs(diagonal) / system.norm)) return;
      system.multiply(v, product);
      scaleAndAdd(u, -alpha, product);
      const beta = normalised(u);
      transposed.multiply(u, image);
      scaleAndAdd(v, -beta, image);
      alpha = normalised(v);
      const pivot = Math.hypot(diagonal, beta);
      const [cos, sin] = [diagonal / pivot, beta / pivot];
      for (let i = 0, step = (cos * remainder) / pivot, kept = (-sin * alpha) / pivot; i < x.length; i++) {
        x[i] += step * w[i];
        w[i] = v[i] + kept * w[i];
      }
      diagonal = -cos * alpha;
      remainder *= sin;
    }
  };
}
