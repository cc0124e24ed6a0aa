// Parsers for option values, and the options that several commands share.
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseCoefficient } from "../algebra/coefficient.js";
import { Rational } from "../algebra/rational.js";
import { surds } from "../algebra/surd.js";
import { tabulate } from "../common/arrays.js";
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { SHAPES } from "../kernels/shapes.js";

export const METHOD_FORMATS = "text, json, latex, python, julia, matlab, c or fortran";
export const METHOD_HELP = "a file, - for standard input, or a name from `list`";

/** The heading of the options that are not for one kind of input. */
export const COMMON_OPTIONS = "Options:";

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

export const preciseValue = (text: string): Rational => surds.approximate(parseCoefficient(text).value, 128);

function exactly(text: string): Rational {
  try {
    return preciseValue(text);
  } catch (error) {
    throw error instanceof InputError ? new InvalidArgumentError(`${error.reason}.`) : error;
  }
}

/** Also takes formulas such as 1/3 and 2*pi. */
export function realNumber(text: string): number {
  return exactly(text).toNumber();
}

/** Numbers and ranges start:step:end, with commas between. Ranges are stepped exactly, so 0:0.1:1 holds 0.3. */
export function exactList(text: string): Rational[] {
  return text.split(",").flatMap((item) => {
    const parts = item.split(":").map(exactly);
    if (parts.length === 1) return parts;
    const [start, step, end] = parts;
    const intervals = parts.length === 3 && !step.isZero ? Math.floor(end.sub(start).div(step).toNumber() + 1e-12) : -1;
    if (intervals < (start.equals(end ?? start) ? 0 : 1))
      throw new InvalidArgumentError("A range is start:step:end, with a step that leads to the end.");
    if (intervals > limits.outputTimes) throw new InvalidArgumentError(`The limit is ${limits.outputTimes} values.`);
    return tabulate(intervals + 1, (k) => start.add(step.mul(Rational.of(k))));
  });
}

export const numberList = (text: string): number[] => exactList(text).map((value) => value.toNumber());

export function oneOrEach(text: string): number | number[] {
  const values = numberList(text);
  return values.length === 1 ? values[0] : values;
}

/** A repeatable name=value, with each value read by `parse`. */
export function setOption<T>(description: string, parse: (text: string) => T): Option {
  return new Option("--set <name=value>", description).argParser((text, earlier: Record<string, T> = {}) => {
    // A comma inside brackets, as in a[3,2]=1, belongs to the name.
    const pairs = text.split(/,(?![^[]*\])/).map((pair) => {
      const [, name, value] = /^\s*([^=]*[^=\s])\s*=(.+)$/s.exec(pair) ?? [];
      if (name === undefined) throw new InvalidArgumentError("Write it as name=value.");
      if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is set twice.`);
      return [name, parse(value)] as const;
    });
    return { ...earlier, ...Object.fromEntries(pairs) };
  });
}

export const jsonOption = () => new Option("--json", "print one JSON document");
export const shapeOption = () =>
  new Option("--shape <shape>", "the kernel's shape; by default chosen by size").choices(SHAPES);
export const forceOption = () =>
  new Option("--force", "go ahead with a method that fails its check, or with an unstable step");

/** For commands that take a grid problem. */
export function withGridOptions(command: Command): Command {
  return command
    .optionsGroup("For a grid problem:")
    .option("--intervals <n>", "along every axis, or a list with one for each", (text) =>
      text.split(/[,x]/).map(wholeNumber),
    )
    .option("--accuracy <p>", "the order of the differences", wholeNumber)
    .option("--upwind [order]", "upwind differences for first derivatives (default order: 1)", wholeNumber)
    .option("--elements <name>", "finite elements, such as P1 or Q1, in place of differences")
    .option("--lumped", "lump the elements' mass")
    .optionsGroup(COMMON_OPTIONS);
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  methodsmith ${line}`).join("\n")}`;
}

export const readingOption = () =>
  new Option("--reading <n>", "which method of a listing to take, or which way to read a table").argParser(wholeNumber);

export const strictOption = () =>
  new Option("--strict", "exit with 2 if something that looks like coefficients was not checked");
