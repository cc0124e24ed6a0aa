// From a solution in doubles to an exact one. The entries that the equations leave free are rounded to simple fractions,
// the rest are solved for by Newton's method in high precision, and those are recognised as fractions if they are any.
import { exactCoefficient, roundedCoefficient, type Coefficient } from "../algebra/coefficient.js";
import { bitsForDigits, fixedPoint } from "../algebra/field.js";
import { log10 } from "../algebra/integers.js";
import { leastNormSolver } from "../algebra/least-norm.js";
import { Rational, simplestBetween } from "../algebra/rational.js";
import { guessFraction } from "../algebra/recognize.js";
import { maximum } from "../common/arrays.js";
import type { Expression } from "../expression/graph.js";
import { allValues, mapTableau, type Tableau } from "../theory/one-step/tableau.js";
import { addMultiple, dotProduct, euclideanNorm } from "../runtime/linear/vectors.js";
import type { DesignModel } from "./model.js";
import { FEASIBLE, Optimiser } from "./optimise.js";
import { Tape, valuesIn } from "./tape.js";

/** How far each free entry may move, coarsest first. */
const ROUNDINGS = [0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6, 1e-7, 1e-9];
/** The share of the objective that simple fractions may cost. */
const MOST_LOSS = 2e-4;
const WORKING_DIGITS = 400;
const RANK_THRESHOLD = 1e-7;

function gradientsAt(model: DesignModel, x: Float64Array, outputs: readonly Expression[]): Float64Array[] {
  const tape = new Tape(model.unknowns.symbols, outputs);
  tape.evaluate(x);
  return outputs.map((_, k) => tape.gradient(k, new Float64Array(x.length)));
}

const valuesAt = (model: DesignModel, x: Float64Array, outputs: readonly Expression[]) =>
  new Tape(model.unknowns.symbols, outputs).evaluate(x);

/** Those of `wanted`, in order, that can be given values on top of the equations. */
function freeAmong(
  model: DesignModel,
  x: Float64Array,
  equations: readonly Expression[],
  wanted: readonly Expression[],
): Expression[] {
  const rows = gradientsAt(model, x, equations);
  const basis: Float64Array[] = [];
  const join = (gradient: Float64Array, least: number) => {
    const whole = euclideanNorm(gradient);
    for (const earlier of [...basis, ...basis]) addMultiple(gradient, -dotProduct(gradient, earlier), earlier);
    const length = euclideanNorm(gradient);
    return length > least * whole && basis.push(gradient.map((entry) => entry / length)) > 0;
  };
  for (const row of leastNormSolver(rows, RANK_THRESHOLD).rows) join(rows[row], 0);
  // An entry that the others nearly fix would move them far if it were rounded, so it is taken only at last.
  return [0.02, 1e-5].flatMap((least) => {
    const gradients = gradientsAt(model, x, wanted);
    return wanted.filter((_, k) => join(gradients[k], least));
  });
}

/** Nothing, if Newton's method stalls. */
function polished(model: DesignModel, x: Float64Array, equations: readonly Expression[]): Rational[] | undefined {
  const bits = bitsForDigits(WORKING_DIGITS + 40);
  const field = fixedPoint(bits);
  const { symbols } = model.unknowns;
  const solver = leastNormSolver(gradientsAt(model, x, equations), RANK_THRESHOLD);
  let point = Array.from(x, (value) => field.from(Rational.fromNumber(value)));
  for (let least = Infinity; ;) {
    const residuals = valuesIn(field, symbols, point, equations);
    const logs = residuals.map((residual) => log10(residual) - log10(field.one));
    const worst = maximum(logs);
    if (worst < -WORKING_DIGITS - 10)
      return valuesIn(field, symbols, point, allValues(model.tableau)).map((value) => field.approximate(value, bits));
    if (!(worst < least - 1)) return undefined;
    least = worst;
    const exponent = Math.floor(worst);
    const step = solver.solve(solver.rows.map((k) => -field.sign(residuals[k]) * 10 ** (logs[k] - exponent)));
    if (!step.every(Number.isFinite)) return undefined;
    point = point.map(
      (value, j) => value + field.from(Rational.fromNumber(step[j]).mul(Rational.powerOfTen(exponent))),
    );
  }
}

function written(model: DesignModel, values: readonly Rational[], digits: number): Tableau<Coefficient> {
  const guesses = values.map((value) => guessFraction(value, Rational.powerOfTen(10 - WORKING_DIGITS)));
  const isRational = guesses.every(({ confidence }) => confidence > 30);
  const entries = guesses.map(({ value, confidence }, k) =>
    isRational || confidence > WORKING_DIGITS - 22 ? exactCoefficient(value) : roundedCoefficient(values[k], digits),
  );
  const all = allValues(model.tableau);
  return mapTableau(model.tableau, (entry) => entries[all.indexOf(entry)]);
}

/** Tableaux near `start`, simplest first, for the caller to check. Entries that are no fractions get `digits` digits. */
export function* exactForms(model: DesignModel, start: Float64Array, digits: number): Generator<Tableau<Coefficient>> {
  const { graph, unknowns, tableau, objective, bounds, sharp, scaling, hints, extent } = model;
  const judge = new Optimiser(unknowns.symbols, {
    objective,
    equalities: [],
    bounds: [...bounds.map((bound) => graph.sub(bound, graph.constant(9e-5))), ...sharp],
  });
  const allowed = judge.measure(start).value * (1 + (extent ? MOST_LOSS / 100 : MOST_LOSS)) + 1e-12;
  const nearly = (candidates: readonly Expression[], limit: number) => {
    const values = valuesAt(model, start, candidates);
    return candidates.filter((candidate, k) => candidate.op !== "constant" && Math.abs(values[k]) < limit);
  };
  const projected = (from: Float64Array, equalities: readonly Expression[]) => {
    const x = from.slice();
    const isOn = new Optimiser(unknowns.symbols, { objective: [], equalities, bounds: [] }).project(x);
    const outcome = judge.measure(x);
    return isOn && outcome.violation < 10 * FEASIBLE && outcome.value <= allowed ? x : undefined;
  };

  for (const limit of [1e-4, 1e-7, 1e-10, 0]) {
    const equations = [...new Set([...model.equalities, ...nearly([...sharp, ...hints], limit)])];
    const first = projected(start, [...equations, ...scaling]);
    if (!first) continue;
    let x = first;
    const entries = [
      ...new Set([
        tableau.A.at(-1)!.at(-1)!,
        ...tableau.c,
        ...tableau.b,
        ...tableau.A.flatMap((row) => row.slice(1)),
        ...unknowns.symbols,
      ]),
    ];
    // One at a time, so that those still free can make up for each rounding.
    for (const entry of freeAmong(model, x, equations, entries)) {
      const [value] = valuesAt(model, x, [entry]);
      const fractions = ROUNDINGS.map((slack) =>
        simplestBetween(Rational.fromNumber(value - slack), Rational.fromNumber(value + slack)),
      );
      const fixings = [
        ...new Set(
          [...fractions, Rational.fromNumber(value)].map((fraction) => graph.sub(entry, graph.constant(fraction))),
        ),
      ];
      let moved: typeof first | undefined;
      equations.push(fixings.find((fixing) => (moved = projected(x, [...equations, fixing]))) ?? fixings.at(-1)!);
      x = moved ?? x;
    }
    const values = polished(model, x, equations);
    if (values) yield written(model, values, digits);
    // At a singular solution Newton's method stalls, but the entries may be plain fractions.
    const plain = mapTableau(
      tableau,
      (entry) => guessFraction(Rational.fromNumber(valuesAt(model, x, [entry])[0]), Rational.powerOfTen(-6)).value,
    );
    if (!values && allValues(plain).every((value) => (value as Rational).den < 1000n))
      yield mapTableau(plain, (value) => exactCoefficient(value));
  }
}
