// Finds values of the algebraic variables that fit the others, which stay as they were given.
//
// An implicit Euler step of vanishing length does that: M·(y − y₀) = h·f(y). It needs only the matrix that the method
// solves with anyway, and no basis of M's null space. The little that it moves the other variables is taken back by
// carrying M·y′ along as an unknown. An equation of index 2 holds no algebraic variable, so its derivative stands in.
import { allFinite, Point } from "../ode/kernel.js";
import type { ShiftedSolver } from "../ode/linearisation.js";
import { NOT_FINITE } from "../ode/step-control.js";
import type { Equations } from "./equations.js";

/** How much faster than anything in the problem the vanishing step is. */
const SHIFT_MARGIN = 1e7;
/** On an exponential, such as a diode's, Newton's method gains only one unit of the exponent each time. */
const MOST_START_ITERATIONS = 800;
/** The iteration goes on to a thousandth of the tolerance, which rounding must allow. */
const FINEST_START_RTOL = 1e-10;
const LEAST_START_DAMPING = 1e-10;

class StartProblem {
  /** The algebraic equations that hold no algebraic variable, and the variables that no algebraic equation holds. */
  readonly hiddenRows: number[];
  readonly indexTwo: number[] = [];
  readonly algebraicRows: number[];
  readonly isAlgebraic: boolean[];
  private readonly equations: Equations;
  private readonly origin: Point;
  private readonly solver: ShiftedSolver;

  /** `equations` must be linearised at `origin`. */
  constructor(equations: Equations, origin: Point, isPatternExact: boolean) {
    const { starts, rows, mass, jacobian } = equations;
    const size = origin.y.length;
    const [massOfRow, slopeOfRow] = [new Float64Array(size), new Float64Array(size)];
    const slotsOf = (j: number) => Array.from({ length: starts[j + 1] - starts[j] }, (_, k) => starts[j] + k);
    rows.forEach((row, k) => {
      massOfRow[row] += Math.abs(mass[k]);
      slopeOfRow[row] += Math.abs(jacobian[k]);
    });
    this.isAlgebraic = Array.from({ length: size }, (_, j) => slotsOf(j).every((k) => mass[k] === 0));
    const constraining = new Set<number>();
    this.isAlgebraic.forEach((isAlgebraic, j) => {
      const constraints = slotsOf(j).filter(
        (k) => isAlgebraic && massOfRow[rows[k]] === 0 && (isPatternExact || jacobian[k] !== 0),
      );
      for (const k of constraints) constraining.add(rows[k]);
      if (isAlgebraic && constraints.length === 0) this.indexTwo.push(j);
    });
    this.algebraicRows = [...massOfRow.keys()].filter((i) => massOfRow[i] === 0);
    this.hiddenRows = this.algebraicRows.filter((i) => this.indexTwo.length > 0 && !constraining.has(i));

    this.equations = equations;
    this.origin = origin;
    this.solver = equations.createSolver(false);
    this.solver.im = 0;
    this.solver.re =
      SHIFT_MARGIN *
      massOfRow.reduce((fastest, weight, i) => (weight > 0 ? Math.max(fastest, slopeOfRow[i] / weight) : fastest), 1);
  }

  /** Σ weight(Jᵢⱼ, j) for each row i, over the variables that are not algebraic. */
  alongRows(weight: (entry: number, j: number) => number): Float64Array {
    const { starts, rows, jacobian } = this.equations;
    const sums = new Float64Array(this.isAlgebraic.length);
    this.isAlgebraic.forEach((isAlgebraic, j) => {
      for (let k = starts[j]; k < starts[j + 1] && !isAlgebraic; k++) sums[rows[k]] += weight(jacobian[k], j);
    });
    return sums;
  }

  /** Newton's method with damping, from the change `first`. Gives the consistent state, or why there is none. */
  solve(first: Float64Array, timeDerivative: Float64Array): Float64Array | string {
    const { equations, origin, solver, hiddenRows, isAlgebraic } = this;
    const { rtol, atol, size } = equations.context;
    const point = new Point(size);
    const [flow, moved] = [new Float64Array(size), new Float64Array(size)];
    const carriesFlow = hiddenRows.length === 0;
    point.t = origin.t;
    const place = (change: Float64Array) =>
      change.forEach((value, i) => (point.y[i] = origin.y[i] + (carriesFlow || isAlgebraic[i] ? value : 0)));
    const correctionFor = (change: Float64Array): Float64Array => {
      place(change);
      equations.evaluate(point);
      equations.massTimes(change, moved);
      const residual = point.dy.map((value, i) => value - flow[i] - solver.re * moved[i]);
      const drift = carriesFlow ? residual : this.alongRows((entry, j) => entry * change[j]);
      for (const i of hiddenRows) residual[i] = drift[i] + timeDerivative[i] / solver.re;
      solver.solve(residual);
      return residual;
    };
    let tolerances = atol;
    const lengthOf = (step: Float64Array) =>
      step.reduce((most, value, i) => Math.max(most, Math.abs(value) / tolerances[i]), 0);

    let change = first;
    for (let iteration = 0; iteration < MOST_START_ITERATIONS; iteration++) {
      place(change);
      tolerances = point.y.map((value, i) => atol[i] + Math.max(rtol[i], FINEST_START_RTOL) * Math.abs(value) + 1e-300);
      equations.linearise(point);
      if (!allFinite(point.dy)) return NOT_FINITE;
      if (!equations.factor(solver))
        return "they do not determine the algebraic variables there, so the index may be too high";
      const step = correctionFor(change);
      const length = lengthOf(step);
      const damped = (damping: number) => change.map((value, i) => value + damping * step[i]);
      let damping = 1;
      while (length > 1 && !(lengthOf(correctionFor(damped(damping))) < length) && damping > LEAST_START_DAMPING)
        damping /= 2;
      if (damping <= LEAST_START_DAMPING) break;
      change = damped(damping);
      place(change);
      if (length < 1e-3 && iteration > 0) return point.y;
      equations.massTimes(change, moved);
      if (carriesFlow && damping === 1) moved.forEach((value, i) => (flow[i] += solver.re * value));
    }
    return "Newton's method finds no solution near the values given; there may be none, or a better guess may help";
  }
}

/** Changes `at.y`, or says why it cannot be made consistent. */
export function makeConsistent(
  equations: Equations,
  at: Point,
  toward: Point,
  highestIndex: number,
): string | undefined {
  if (!equations.hasMass) return undefined;
  const { rtol, atol, f } = equations.context;
  const tolerance = (i: number) => atol[i] + rtol[i] * Math.abs(at.y[i]);
  at.hasDerivative = false;
  equations.linearise(at);
  if (toward.t !== at.t) equations.lineariseForStep(at, toward);
  const problem = new StartProblem(equations, at, f === undefined);
  equations.indexTwo = problem.indexTwo;
  equations.algebraicRows = problem.algebraicRows;
  if (problem.indexTwo.length > 0 && highestIndex < 2)
    return "the equations have an index of 2 or more, and this method solves only index 1; use radau-iia:3";

  const allowed = problem.alongRows((entry, j) => 10 * Math.abs(entry) * tolerance(j));
  const broken = problem.hiddenRows.find((i) => !(Math.abs(at.dy[i]) <= allowed[i]));
  if (broken !== undefined) {
    return `the initial values miss algebraic equation ${broken + 1} by ${at.dy[broken].toPrecision(3)}, and it holds no algebraic variable that could be adjusted`;
  }

  const timeDerivative = equations.timeDerivative.slice();
  const given = problem.solve(new Float64Array(at.y.length), timeDerivative);
  // A guess of zero often lies just where the Jacobian is singular.
  const found =
    typeof given === "string"
      ? problem.solve(
          at.y.map((_, i) => (problem.isAlgebraic[i] ? 1 : 0)),
          timeDerivative,
        )
      : given;
  if (typeof found === "string")
    return `the initial values cannot be made to meet the algebraic equations: ${given as string}`;
  found.forEach((value, i) => {
    if (Math.abs(value - at.y[i]) > 1e-4 * tolerance(i)) at.y[i] = value;
  });
  return undefined;
}
