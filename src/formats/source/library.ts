// The calls that make or convert constants, in any language's library. They are folded here, and never run.
import type { FormulaFunction, FormulaOperator } from "../../algebra/formula.js";
import { tabulate } from "../../common/arrays.js";
import type { Language } from "./languages.js";
import { ONE_TERM, Term, ZERO_TERM, numberTerm } from "./terms.js";
import {
  LONGEST_LIST,
  List,
  Sum,
  type Value,
  arithmetic,
  flattened,
  isMatrix,
  mapList,
  shaped,
  symbolOf,
  transposed,
  wholeOf,
} from "./values.js";

export interface Arguments {
  readonly positional: readonly Value[];
  readonly named: ReadonlyMap<string, Value>;
}

const FUNCTION = /^(?:d|q|sunr|petsc)?(sqrt|cbrt|sin|cos|tan|atan|exp)(?:f|l|q|real)?$/;
const POWER = /^(?:sunr|petsc)?pow(?:er)?(?:[filqr]|real)?$/;
const FRACTION = /^(?:(?:big)?(?:fraction|rational)|rat|ratio|frac|mpq|divide|[fqr]|one_?by)$/;
/** These leave a sum over symbols as it is. Of a constant, any function that is not known is taken to. */
const CONVERSION =
  /^(?:t\d?|float\d*|f(?:32|64)|double|dble|real\w{0,2}|scalar|\w*cast|convert|from\w*|(?:as\.?)?(?:array|vector|matrix|numeric|tensor)|copy|clone|big\w*|unwrap|expect|into|astype|to(?:_\w+)?|collect|view|as_?\w+|eval|flatten|ravel|mpf|parse|integer|s|value_?of)$/;
const TYPE_OR_MACRO = /^(?:[A-Z_].*|\w\w?|.*(?:[cC]onst|[rR]eal|[vV]al(?:ue)?|[tT]ype|_t))$/;
const NOT_CONSTANT =
  /sq|root|inv|pow|log|recip|rand|range|linspace|size|shape|len(?:gth)?$|^(?:abs|min|max|mod|sum|prod|floor|ceil|round|int|eye|identity|diag|seq\w*|gamma|factorial|choose|binomial|kind|eps\w*|print\w*|\w*error|a?(?:sin|cos|tan)h?|atan2|complex|cmplx)$/;
const ZEROS = /^(?:sp)?zeros?$|^(?:empty|numeric)$/;
const CONCATENATION = /^(?:c|concat(?:enate)?|hstack|hcat|r_|append)$/;

function filledWith(item: Term, sizes: readonly Value[]): Value {
  const lengths = sizes.flatMap(flattened).map(wholeOf);
  const isKnown =
    lengths.every((length) => length !== undefined && length >= 0) &&
    lengths.reduce((all, own) => all! * own!, 1)! <= 20 * LONGEST_LIST;
  if (!isKnown || lengths.length === 0 || lengths.length > 2) return item.value === 0 ? new List([], true) : undefined;
  const row = (length: number) => new List(tabulate(length, () => item));
  const [height, width] = lengths as number[];
  return width === undefined || (height === 1) !== (width === 1)
    ? row(height * (width ?? 1))
    : new List(tabulate(height, () => row(width)));
}

const isType = (value: Value) =>
  typeof value === "string" ||
  value === undefined ||
  /^(?:[A-Z]\w*|.*(?:[tT]ype|float|double|real|[wdqs]p|rk|kind).*|r8|prec\w*)$/.test(
    symbolOf(value)?.split(".").at(-1) ?? "",
  );
const isTrue = (value: Value) => /^T(?:RUE)?$/.test(symbolOf(value) ?? "");

/** R fills by columns unless it is told otherwise. */
function matrixOfR({ positional, named }: Arguments): Value {
  const rest = [...positional];
  const [data, height, width, byRow] = ["data", "nrow", "ncol", "byrow"].map((key) =>
    named.has(key) ? named.get(key) : rest.shift(),
  );
  if (data instanceof Term) return filledWith(data.value === 0 ? ZERO_TERM : data, [height, width]);
  const items = flattened(data);
  const [along, across] = isTrue(byRow) ? [width, height] : [height, width];
  const matrix = shaped(items, wholeOf(along) ?? items.length / (wholeOf(across) ?? NaN));
  return matrix ? (isTrue(byRow) ? matrix : transposed(matrix)) : data;
}

function reshaped({ positional: [data, ...sizes], named }: Arguments, base: number): Value {
  const [items, [height, width]] = [flattened(data), sizes.flatMap(flattened).map(wholeOf)];
  const byRows = base === 0 || wholeOf(flattened(named.get("order"))[0]) === 2;
  const matrix = !isMatrix(data) && width !== undefined && shaped(items, (byRows ? width : height) ?? 0);
  return matrix ? (byRows ? matrix : transposed(matrix)) : data;
}

const VECTOR_OPERATIONS: readonly (readonly [RegExp, FormulaOperator])[] = [
  [/^(?:v|vec_?)?(?:add|plus)(?:_?vec\w*)?$/i, "+"],
  [/^(?:v|vec_?)?(?:sub(?:tract)?|minus)$/i, "-"],
  [/^(?:v|vec_?|scalar_?|map|dot)?(?:mul(?:t|tiply)?|times|scale)(?:_?scalar)?$/i, "*"],
  [/^(?:v|vec_?|map|dot)?div(?:ide)?$/i, "/"],
];

/** Languages without operators on vectors spell them as calls. Null, if the call is not of this sort. */
export function vectorArithmetic(name: string, args: readonly Value[]): Value | null {
  const [, op] = VECTOR_OPERATIONS.find(([pattern]) => pattern.test(name)) ?? [];
  return op && args.length > 1 ? args.reduce((all, arg) => arithmetic(op, all, arg)) : null;
}

/** A method's receiver is the first argument. Null, if the call is not of this sort. */
export function foldedCall(callee: string, given: Arguments, language: Language): Value | null {
  const name = callee.toLowerCase().replace(/^.*\.|!$/g, "");
  // A type may come first or last, as in convert(T, x) and real(x, wp).
  const args = given.positional.filter((value) => !isType(value));
  const [first, second] = args;
  const isNumbers = (count: number) => args.length === count && args.every((arg) => arg instanceof Term);

  const formulaFunction = FUNCTION.exec(name)?.[1] as FormulaFunction | undefined;
  if (formulaFunction) return isNumbers(1) ? new Term(formulaFunction, [first as Term]) : undefined;
  if (POWER.test(name) && args.length === 2) return arithmetic("^", first, second);
  if (
    FRACTION.test(name) &&
    isNumbers(2) &&
    (name.length > 1 ? true : args.every((arg) => wholeOf(arg) !== undefined) && !/(?:^|\.)f$/.test(callee))
  )
    return arithmetic("/", first, second);
  if (/^(?:inv|recip(?:rocal)?)$/.test(name) && isNumbers(1)) return arithmetic("/", ONE_TERM, first);
  if (/^neg(?:ate)?$/.test(name) && isNumbers(1)) return arithmetic("-", ZERO_TERM, first);
  if (/^(?:zero|one)$/.test(name) && args.length === 0) return name === "one" ? ONE_TERM : ZERO_TERM;
  if (/(?:array|vec|vector)$/.test(name) && given.positional.length + given.named.size === 0) return new List([]);
  if (ZEROS.test(name) || name === "ones") {
    const sizes =
      language.name === "MATLAB" && given.positional.length === 1
        ? [first, first]
        : language.name === "Julia"
          ? args
          : given.positional.filter((value) => value instanceof Term || value instanceof List || !isType(value));
    return filledWith(name === "ones" ? ONE_TERM : ZERO_TERM, sizes);
  }
  if (/^(?:fill|rep)$/.test(name) && first instanceof Term) return filledWith(first, args.slice(1));
  if (name === "matrix" && language.name === "R") return matrixOfR(given);
  if (name === "reshape" && first instanceof List) return reshaped({ ...given, positional: args }, language.base);
  if (/^(?:t|transpose|permutedims)$/.test(name) && isMatrix(first) && (name !== "t" || language.name === "R"))
    return transposed(first);
  if (/^(?:rev|reversed?|flip(?:lr|ud)?)$/.test(name) && first instanceof List)
    return new List(first.items.toReversed());
  if (
    name === "sum" &&
    isMatrix(first) &&
    wholeOf(given.named.get("axis") ?? given.named.get("dims") ?? second) === language.base + 1
  )
    return mapList(first, (row) => flattened(row).reduce((total, item) => arithmetic("+", total, item), ZERO_TERM));
  if (name === "sum" && first instanceof List && args.length === 1 && !isMatrix(first) && given.named.size === 0)
    return first.items.reduce((total: Value, item) => arithmetic("+", total, item), ZERO_TERM);
  if (/^(?:len|length|numel)$/.test(name) && first instanceof List && !first.isSparse)
    return numberTerm(first.items.length);
  if (
    CONCATENATION.test(name) &&
    (name !== "c" || language.base === 1) &&
    args.some((arg) => !(arg instanceof Sum)) &&
    given.named.size === 0 &&
    language.name !== "Fortran"
  )
    return new List(given.positional.flatMap(flattened));
  if (/^(?:rbind|vcat|vstack|cbind)$/.test(name) && args.length > 1) {
    const rows = new List(args.flatMap((arg) => (isMatrix(arg) ? arg.items : [arg])));
    return name === "cbind"
      ? transposed(rows)
      : name === "vcat" && !args.some(isMatrix)
        ? new List(flattened(rows))
        : rows;
  }
  if (NOT_CONSTANT.test(name) || (name === "c" && language.name === "R" && given.named.size === 0)) return undefined;
  const hasData = [...given.named.values()].some((value) => value instanceof List);
  // A whole number is an index or a size, unless the function is named as types and macros are.
  const isIndex = wholeOf(first) !== undefined && (name.startsWith("get") || !TYPE_OR_MACRO.test(callee));
  if (args.length === 1 && !hasData && (!(first instanceof Sum || isIndex) || CONVERSION.test(name))) return first;
  if (
    CONVERSION.test(name) &&
    args.length === 2 &&
    first instanceof Term &&
    wholeOf(second) !== undefined &&
    language.name === "Fortran"
  )
    return first;
  const [lists, numbers] = [List, Term].map((type) => args.filter((arg) => arg instanceof type));
  // Such as Vector(1, 2, 3), or the sizes and the entries in from_row_slice(2, 2, [...]).
  if (numbers.length === args.length && args.length > 1 && !hasData) return new List(args);
  if (
    lists.length === 1 &&
    !hasData &&
    (args.length === numbers.length + 1 || CONVERSION.test(name)) &&
    numbers.every((own) => wholeOf(own) !== undefined)
  )
    return (/row/.test(name) && numbers.length === 2 && shaped(flattened(lists[0]), wholeOf(numbers[1])!)) || lists[0];
  if (lists.length === args.length && args.length > 1 && /vec|array|list|tuple|rows|^of$|stack/.test(name) && !hasData)
    return new List(args);
  return null;
}
