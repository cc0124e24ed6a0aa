import { flagOf } from "./words.js";

/** Where in the user's input something is. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export function describePlace({ file, line, column }: Place): string {
  if (file === undefined) return line === undefined ? "" : `line ${line}`;
  return [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined).join(":");
}

/** The input cannot be used. The command line exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** The message without its place. */
  readonly reason: string;
  readonly place: Place;

  constructor(reason: string, place: Place = {}) {
    const where = describePlace(place);
    super(where ? `${where}: ${reason}` : reason);
    this.reason = reason;
    this.place = place;
  }
}

/** The input was understood and the answer is no. The command line exits with 1. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  /** Facts for programs, printed beside the message by `--json`. */
  readonly details: Readonly<Record<string, unknown>>;

  constructor(message: string, details: Record<string, unknown> = {}) {
    super(message);
    this.details = details;
  }
}

/** Runs `action`. An input error without a place gets this one, and `subject` is put before its reason. */
export function at<T>(place: Place, subject: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file !== undefined) throw error;
    const reason = subject ? `${subject}: ${error.reason}` : error.reason;
    throw new InputError(reason, error.place.line === undefined ? place : { ...place, ...error.place });
  }
}

export function checkWhole(subject: string, value: number, greatest: number, least = 1): void {
  if (!Number.isInteger(value) || value < least) {
    throw new InputError(`${subject} must be a whole number from ${least} up, not ${value}`);
  }
  if (value > greatest) throw new InputError(`${subject} is ${value}, and the limit is ${greatest}`);
}

export function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

export function unlessUnusable<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Refuses the first of `keys` that has a value, as in "--max-step does not apply to a matrix". */
export function refuseOptions(options: object, keys: readonly string[], why: string): void {
  const stray = keys.find((key) => (options as Record<string, unknown>)[key] !== undefined);
  if (stray) throw new InputError(`${flagOf(stray)} ${why}`);
}
