// Checks the user's options and fills in the defaults.
import type { EmittedProblem, KernelContext, System } from "./kernel.js";
import type { EventFunction, FunctionProblem, ImplicitProblem, SolveOptions, SplitProblem } from "./types.js";

export type AnyOptions = SolveOptions<string> & Partial<FunctionProblem> & ImplicitProblem & SplitProblem;

/** An option has a value that cannot be used. */
export class OptionError extends RangeError {
  override readonly name = "OptionError";
}

export interface Settings extends KernelContext {
  readonly y0: Float64Array;
  /** Zero if the run is adaptive. */
  readonly step: number;
  /** Zero if it is left to the solver. */
  readonly firstStep: number;
  readonly maxStep: number;
  readonly maxSteps: number;
  readonly trackEnergy?: boolean;
  readonly events?: readonly EventFunction[] | undefined;
}

export const OPTION_NAMES = "y0 span parameters rtol atol step at firstStep maxStep maxSteps".split(" ");

/** Below this, the error estimate is rounding noise and steps shrink for nothing. */
const LEAST_RTOL = 1e-15;

/** Messages are built only on failure, as a whole small run takes microseconds. */
function refuse(message: string): never {
  throw new OptionError(message);
}

const shownValue = (value: number | string | undefined) => (typeof value === "string" ? "a string" : value);

function finiteNumbers(name: string, values: ArrayLike<number> | undefined): Float64Array {
  if (!(typeof values === "object" && values?.length >= 0)) refuse(`${name} must be an array of numbers`);
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) refuse(`${name}[${i}] must be a finite number, not ${shownValue(values[i])}`);
  }
  return new Float64Array(values);
}

export function positive(name: string, value: number | undefined, fallback: number): number {
  if (value !== undefined && !(typeof value === "number" && value > 0))
    refuse(`${name} must be positive, not ${value}`);
  return value ?? fallback;
}

function tolerances(name: string, given: number | ArrayLike<number>, size: number): Float64Array {
  const values = typeof given === "number" ? new Float64Array(size).fill(given) : finiteNumbers(name, given);
  if (values.length !== size) refuse(`${name} has ${values.length} values for ${size} equations`);
  const bad = values.find((value) => !(value >= 0 && value < Infinity));
  if (bad !== undefined) refuse(`${name} must be finite and not negative, not ${bad}`);
  return values;
}

export function assignParameters(
  problem: Pick<EmittedProblem, "parameters" | "prepare"> | undefined,
  constants: Float64Array,
  values: Partial<Record<string, number>>,
): void {
  const names = [...(problem?.parameters.keys() ?? [])];
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!names.includes(name)) refuse(`"${name}" is not a parameter; there are: ${names.join(", ") || "none"}`);
    if (!Number.isFinite(value)) refuse(`the parameter ${name} must be a finite number, not ${shownValue(value)}`);
  }
  for (const [name, value] of given) constants[names.indexOf(name)] = value!;
  problem?.prepare?.(constants);
}

export function checkKeys(given: object, known: readonly string[], what: string): void {
  for (const name of Object.keys(given)) {
    if (!known.includes(name) && given[name as keyof object] !== undefined)
      refuse(`"${name}" is not ${what}; there are: ${known.join(", ")}`);
  }
}

export function settingsFor(system: System, options: AnyOptions): Settings {
  const { problem, scheme, stiffScheme = scheme, createEquations } = system;
  const implicit = stiffScheme.stabilityLimit === undefined ? ["jacobian", "bandwidth"] : [];
  const functionNames = [
    "f",
    ...implicit,
    ...(scheme.isSplit ? ["stiff"] : []),
    ...(stiffScheme.highestIndex === undefined ? [] : ["mass"]),
  ];
  checkKeys(
    options,
    [...OPTION_NAMES, "events", ...(!problem ? functionNames : problem.energy ? ["trackEnergy"] : [])],
    "an option of this module",
  );
  const { f, stiff, trackEnergy = false, events, jacobian, mass, bandwidth } = options;
  // A function of one or two arguments returns its result, which would be lost.
  const fills = (given: unknown) => typeof given === "function" && given.length !== 1 && given.length !== 2;
  if (!problem && !fills(f)) refuse("f must be (t, y, dy) => void, and fill dy");
  if (stiff !== undefined && !fills(stiff)) refuse("stiff must be (t, y, dy) => void, and fill dy");
  if (jacobian !== undefined && !fills(jacobian)) refuse("jacobian must be (t, y, matrix) => void, and fill matrix");
  if (events !== undefined && !(events.length >= 0)) refuse("events must be an array");
  for (const event of events ?? []) {
    const { when, direction = "both" } = event;
    checkKeys(event, ["when", "direction", "terminal"], "a key of an event");
    if (typeof when !== "function") refuse("each event needs a function `when`");
    if (!/^(rising|falling|both)$/.test(direction)) refuse(`a direction is rising, falling or both, not ${direction}`);
  }

  const settings = numericSettings(problem, options);
  const { size } = settings;
  if (mass && finiteNumbers("mass", mass).length !== size * size)
    refuse(`mass must have ${size}×${size} entries, by rows`);
  if (bandwidth && !/^\d+,\d+$/.test(String(bandwidth))) refuse("bandwidth must be [below, above], two whole numbers");
  return Object.assign(settings, { f, stiff, jacobian, mass, bandwidth, createEquations, events, trackEnergy });
}

/** What every module takes. */
export function numericSettings(problem: EmittedProblem | undefined, options: AnyOptions): Settings {
  const constants = new Float64Array(problem?.constantCount ?? 0);
  if (problem) constants.set([...problem.parameters.values()]);
  assignParameters(problem, constants, options.parameters ?? {});
  const defaults = problem?.defaults(constants);
  const y0 = finiteNumbers("y0", options.y0 ?? defaults?.y0);
  const size = defaults?.y0.length ?? Math.max(1, y0.length);
  if (y0.length !== size) refuse(`y0 has ${y0.length} values for ${size} equations`);
  const span = options.span ?? defaults?.span;
  if (span !== undefined && finiteNumbers("span", span).length !== 2) refuse("span must be [start, end]");

  const rtol = tolerances("rtol", options.rtol ?? 1e-6, size);
  const atol = tolerances("atol", options.atol ?? rtol.map((value) => value / 1000), size);
  for (let i = 0; i < size; i++) {
    if (rtol[i] === 0 && atol[i] === 0) refuse("rtol and atol cannot both be zero");
    rtol[i] = Math.max(rtol[i], LEAST_RTOL);
  }
  const step = positive("step", options.step, 0);
  const firstStep = positive("firstStep", options.firstStep, 0);
  const maxStep = positive("maxStep", options.maxStep, Infinity);
  const maxSteps = positive("maxSteps", options.maxSteps, step > 0 ? 2 ** 31 - 1 : 1e6);
  if (step === Infinity) refuse("step must be finite");
  const stats = { steps: 0, rejected: 0, evaluations: 0, jacobians: 0, factorizations: 0 };
  return { size, constants, rtol, atol, hasFixedSteps: step > 0, stats, y0, span, step, firstStep, maxStep, maxSteps };
}

/** The output times in the order of integration. */
export function outputTimes(at: ArrayLike<number>, [start, end]: readonly number[]): Float64Array {
  const [low, high] = start < end ? [start, end] : [end, start];
  // Times made by adding or multiplying can overshoot the span by a rounding error.
  const slack = 16 * Number.EPSILON * Math.max(Math.abs(low), Math.abs(high));
  const times = finiteNumbers("at", at).map((t) => {
    if (t < low - slack || t > high + slack) {
      refuse(`the output time ${t} lies outside the span from ${start} to ${end}`);
    }
    return Math.min(high, Math.max(low, t));
  });
  return start < end ? times.sort() : times.sort().reverse();
}
