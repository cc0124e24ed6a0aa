import type { LinearSolver, LinearSystem } from "./system.js";
import { newVectors, scaleAndAdd } from "./vectors.js";

export function conjugateGradients(system: LinearSystem): LinearSolver {
  const [r, p, q] = newVectors(3, system.size);
  return (x, b, monitor) => {
    let squares = system.residual(x, b, r) ** 2;
    for (let previous = Infinity; monitor.goesOn(Math.sqrt(squares));) {
      scaleAndAdd(p, squares / previous, r);
      const alpha = squares / system.multiply(p, q);
      if (!(alpha > 0)) return monitor.fail("CG breaks down, as the matrix is not positive definite");
      previous = squares;
      squares = 0;
      for (let i = 0; i < x.length; i++) {
        x[i] += alpha * p[i];
        r[i] -= alpha * q[i];
        squares += r[i] * r[i];
      }
    }
  };
}
