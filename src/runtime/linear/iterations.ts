// Linear iterations x ← x + B·(b − A·x), and ways to make one from others. Any of them can solve, smooth or precondition.
import type { LinearSolver, LinearSystem, SplitSystem, Sweep } from "./system.js";
import { addMultiple, newVectors } from "./vectors.js";

export type Iteration = (x: Float64Array, b: Float64Array) => void;

/** z = B·r. */
export type Preconditioner = (r: Float64Array, z: Float64Array) => void;

export function richardson(system: LinearSystem, omega: number): Iteration {
  const r = new Float64Array(system.size);
  return (x, b) => {
    system.residual(x, b, r);
    addMultiple(x, omega, r);
  };
}

export function jacobi(system: SplitSystem, omega: number): Iteration {
  const r = new Float64Array(system.size);
  return (x, b) => {
    system.residual(x, b, r);
    system.addJacobi(x, r, omega);
  };
}

export function gaussSeidel(system: SplitSystem, sweep: Sweep): Iteration {
  return (x, b) => system.sweep(x, b, sweep);
}

/** One after another. */
export function inTurn(...iterations: readonly Iteration[]): Iteration {
  return (x, b) => {
    for (const iteration of iterations) iteration(x, b);
  };
}

export function dampedIteration(system: LinearSystem, iteration: Iteration, omega: number): Iteration {
  const old = new Float64Array(system.size);
  return (x, b) => {
    old.set(x);
    iteration(x, b);
    for (let i = 0; i < x.length; i++) x[i] = old[i] + omega * (x[i] - old[i]);
  };
}

export function fromZero(iteration: Iteration): Preconditioner {
  return (r, z) => iteration(z.fill(0), r);
}

export function correcting(system: LinearSystem, precondition: Preconditioner): Iteration {
  const [r, z] = newVectors(2, system.size);
  return (x, b) => {
    system.residual(x, b, r);
    precondition(r, z);
    addMultiple(x, 1, z);
  };
}

/** Chebyshev's recurrence, for an iteration whose B·A has its eigenvalues between `low` and `high`. Each call is its next step. */
function chebyshevSteps(
  size: number,
  iteration: Iteration,
  low: number,
  high: number,
): (x: Float64Array, b: Float64Array, step: number) => void {
  const [next, change] = newVectors(2, size);
  const [centre, radius] = [(high + low) / 2, (high - low) / 2];
  let weight = 1;
  return (x, b, step) => {
    weight = step === 0 ? 1 : 1 / (1 - ((radius / centre) ** 2 * (step === 1 ? 2 : weight)) / 4);
    next.set(x);
    iteration(next, b);
    const [kept, fresh] = [weight - 1, weight / centre];
    for (let i = 0; i < x.length; i++) {
      change[i] = (step === 0 ? 0 : kept * change[i]) + fresh * (next[i] - x[i]);
      x[i] += change[i];
    }
  };
}

export function chebyshevPolynomial(
  system: LinearSystem,
  iteration: Iteration,
  low: number,
  high: number,
  degree: number,
): Iteration {
  const step = chebyshevSteps(system.size, iteration, low, high);
  return (x, b) => {
    for (let n = 0; n < degree; n++) step(x, b, n);
  };
}

export function chebyshev(system: LinearSystem, iteration: Iteration, low: number, high: number): LinearSolver {
  const step = chebyshevSteps(system.size, iteration, low, high);
  return (x, b, monitor) => {
    for (let n = 0; monitor.goesOn(system.residual(x, b), true); n++) step(x, b, n);
  };
}

/** Repeats the iterations in a cycle, each counting as one step. `first` stands for the first step. */
export function stationary(system: LinearSystem, iterations: readonly Iteration[], first?: Iteration): LinearSolver {
  return (x, b, monitor) => {
    for (let n = 0; monitor.goesOn(system.residual(x, b), true); n++)
      ((monitor.iterations === 0 && first) || iterations[n % iterations.length])(x, b);
  };
}
