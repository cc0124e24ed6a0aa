// Measures the order of an emitted integrator by halving its step.
import { bitsForDigits } from "../algebra/field.js";
import { Rational } from "../algebra/rational.js";
import { maximum } from "../common/arrays.js";
import { liftIntegrator } from "./lift.js";
import { loadIntegrator } from "./load.js";

export interface ConvergenceRow {
  readonly steps: number;
  /** The largest error of a component at the end of the span. */
  readonly error: number;
  /** From this row and the one before. */
  readonly order: number | null;
}

export interface Convergence {
  /** The decimal digits of the arithmetic: 16 for doubles. */
  readonly precision: number;
  readonly rows: readonly ConvergenceRow[];
  readonly observedOrder: number;
  /** Whether the last rows agree on a whole number. */
  readonly settled: boolean;
}

export interface ConvergenceRequest {
  readonly source: string;
  readonly reference: readonly number[];
  /** Errors below this show the rounding of the method's coefficients, and not its order. */
  readonly floor: number;
  readonly order: number;
}

const DOUBLE_FLOOR = 3e-14;
const MOST_STEPS_IN_DOUBLES = 2 ** 16;
const MOST_STEPS_LIFTED = 2 ** 11;

/** A well-tuned method first shows a higher order than it has, as its leading error term is so small. */
function isConclusive(rows: readonly ConvergenceRow[], order: number): boolean {
  return settles(rows) && rows.at(-1)!.order! < order + 0.5;
}

function settles(rows: readonly ConvergenceRow[]): boolean {
  const orders = rows.slice(-2).map(({ order }) => order ?? NaN);
  const whole = Math.round(orders[1]);
  return Math.abs(orders[1] - whole) <= 0.1 && Math.abs(orders[0] - whole) <= 0.3;
}

function halveSteps(
  precision: number,
  floor: number,
  errorAt: (steps: number) => number,
  isDone: (rows: ConvergenceRow[]) => boolean,
): Convergence {
  const rows: ConvergenceRow[] = [];
  for (let steps = 2; rows.length === 0 || !isDone(rows); steps *= 2) {
    const error = errorAt(steps);
    // Rounding errors add up like a random walk.
    if (error < Math.max(floor, 10 ** (2 - precision) * Math.sqrt(steps))) break;
    const order = Math.log2((rows.at(-1)?.error ?? NaN) / error);
    rows.push({ steps, error, order: Number.isFinite(order) ? order : null });
  }
  return { precision, rows, observedOrder: rows.at(-1)?.order ?? 0, settled: settles(rows) };
}

/** Goes on to the smallest errors that doubles resolve, since a slightly wrong coefficient shows only there. */
export function measureInDoubles({ source, reference, floor }: ConvergenceRequest): Convergence {
  const integrator = loadIntegrator(source);
  const errorAt = (steps: number) => {
    const { status, y } = integrator.solve({ step: 1 / steps });
    return status === "ok" ? maximum(reference.map((value, i) => Math.abs(y[i] - value))) : Infinity;
  };
  return halveSteps(16, floor, errorAt, (rows) => rows.at(-1)!.steps >= MOST_STEPS_IN_DOUBLES);
}

export function measureLifted({ source, reference, floor, order }: ConvergenceRequest): Convergence {
  const precision = 40 + 4 * order;
  const integrate = liftIntegrator(source, bitsForDigits(precision));
  const errorAt = (steps: number) =>
    maximum(integrate(steps).map((value, i) => value.sub(Rational.fromNumber(reference[i])).abs().toNumber()));
  const isDone = (rows: ConvergenceRow[]) =>
    rows.at(-1)!.steps >= MOST_STEPS_LIFTED || (rows.at(-1)!.steps >= 128 && isConclusive(rows, order));
  return halveSteps(precision, floor, errorAt, isDone);
}

export function measureConvergence(request: ConvergenceRequest): Convergence {
  const inDoubles = measureInDoubles(request);
  return isConclusive(inDoubles.rows, request.order) || request.floor > DOUBLE_FLOOR
    ? inDoubles
    : measureLifted(request);
}
