// Extrapolation as a tableau: several runs over one step that share their first stage, and a combination of their results.
import { exactCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { apply, transpose } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { range, tabulate } from "../../common/arrays.js";
import { checkWhole } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { arithmeticOn, composedIn } from "../../theory/b-series/compose.js";
import { allValues, mapTableau, type Tableau } from "../../theory/one-step/tableau.js";
import { reducedTo, type RungeKutta } from "../runge-kutta/method.js";

/** Each run starts with the stage at the state itself if `shared`. Returns the matrix, and each run's weights in it. */
function sideBySide(runs: readonly Tableau<Surd>[], shared: boolean): { A: Surd[][]; weights: Surd[][] } {
  const skipped = Number(shared);
  const widened = (row: readonly Surd[], k: number) => [
    ...row.slice(0, skipped),
    ...runs.flatMap(({ b }, other) => (other === k ? row : b.map(() => surds.zero)).slice(skipped)),
  ];
  const rows = runs.flatMap(({ A }, k) => A.slice(k === 0 ? 0 : skipped).map((row) => widened(row, k)));
  return { A: rows, weights: runs.map(({ b }, k) => widened(b, k)) };
}

const combined = (weights: readonly (readonly Surd[])[], factors: readonly Surd[]) =>
  apply(surds, transpose(weights), factors);

/** Gragg's midpoint rule in `steps` steps, started by Euler's. Each value is the one before last plus 2h·f of the last. */
function midpointRun(steps: number): Tableau<Surd> {
  const row = (i: number) =>
    tabulate(steps, (j): Surd => (j < i && (i - j) % 2 === 1 ? Rational.of(j === 0 ? 1 : 2, steps) : surds.zero));
  return { A: tabulate(steps, row), b: row(steps) };
}

/** Up to here its conditions are checked one by one. */
const MOST_COLUMNS_BY_TREES = 5;

/** The midpoint rule over 2, 4, 6, … steps, extrapolated in h². The embedded method leaves out the first run. */
export function deriveGbs(columns: number): RungeKutta {
  checkWhole("the number of columns", columns, Math.floor(Math.sqrt(limits.stages - 1)));
  const counts = range(1, columns + 1);
  const { A, weights } = sideBySide(
    counts.map((k) => midpointRun(2 * k)),
    true,
  );
  const lagrange = (least: number) =>
    counts.map((k) =>
      k < least
        ? Rational.ZERO
        : counts.reduce(
            (all, m) => (m === k || m < least ? all : all.mul(Rational.of(k * k, k * k - m * m))),
            Rational.ONE,
          ),
    );
  const claims = { order: 2 * columns, embeddedOrder: columns > 1 ? 2 * columns - 2 : undefined };
  const tableau = {
    A,
    b: combined(weights, lagrange(1)),
    bHat: columns > 1 ? combined(weights, lagrange(2)) : undefined,
  };
  return {
    kind: "runge-kutta",
    name: `gbs:${columns}`,
    source: "Gragg, 1965; Bulirsch and Stoer, 1966",
    claims,
    ...mapTableau(tableau, (value) => exactCoefficient(value)),
    theorem:
      columns > MOST_COLUMNS_BY_TREES
        ? { ...claims, reason: "Gragg's theorem: the midpoint rule's error is a series in h²" }
        : undefined,
  };
}

/** Two half steps, corrected by their difference from a whole one. The half steps alone are the embedded method. */
export function richardsonTableau(method: RungeKutta, order: number): Tableau<Coefficient> {
  const own = reducedTo(method, "b");
  const { valueOf, write } = arithmeticOn([allValues(own)]);
  const whole = mapTableau(own, valueOf);
  const shared = whole.A[0].every((entry) => surds.isZero(entry));
  checkWhole("the number of stages", 3 * whole.b.length - Number(shared), limits.stages);
  const { A, weights } = sideBySide([whole, composedIn(surds, [whole, whole], [Rational.HALF, Rational.HALF])], shared);
  const share = Rational.of(1n, 2n ** BigInt(order) - 1n);
  return mapTableau({ A, b: combined(weights, [share.neg(), share.add(Rational.ONE)]), bHat: weights[1] }, (value) =>
    write(value),
  );
}
