// The method of highest order on a pattern of known and unknown coefficients.
import { dot } from "../../algebra/field.js";
import { symbolsOf } from "../../algebra/formula.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import { solveLinear } from "../../algebra/linear.js";
import { range, tabulate } from "../../common/arrays.js";
import { at, checkWhole, InputError, Refusal } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { listed, quoted } from "../../common/words.js";
import {
  conditionRow,
  describeBarrier,
  entriesOf,
  entryName,
  equalSteps,
  fromEntries,
  mapWeights,
  normalised,
  orderBarrier,
  settled,
  type Multistep,
  type MultistepFamily,
} from "./method.js";

const UNKNOWN = "?";
const RHO_VARIABLES = ["z", "zeta", "ζ"];

export interface MultistepRequest {
  /** Oldest first. Each is a formula, which may name parameters, or "?" for one to be found. Default: all "?". */
  readonly alpha?: readonly string[];
  readonly beta?: readonly string[];
  /** In place of `alpha`: a polynomial in z. */
  readonly rho?: string;
  /** Needed if nothing else says how many. */
  readonly steps?: number;
  readonly explicit?: boolean;
  /** Default: the highest that the pattern allows. Below that, coefficients stay free as parameters. */
  readonly order?: number;
  /** Values for parameters. */
  readonly set?: Readonly<Record<string, string>>;
}

function coefficientsOfRho(rho: string): string[] {
  const variable = symbolsOf(rho).find((name) => RHO_VARIABLES.includes(name));
  if (!variable) throw new InputError("it must be a polynomial in z");
  const field = new Fractions([variable, ...symbolsOf(rho).filter((name) => name !== variable)]);
  const { numerator, factors } = field.parse(rho);
  if (factors.flat().some(({ monomial }) => monomial[0] > 0)) throw new InputError("it must be a polynomial in z");
  return range(0, Math.max(0, ...numerator.map(({ monomial }) => monomial[0])) + 1).map((degree) => {
    const terms = numerator.filter(({ monomial }) => monomial[0] === degree);
    const lowered = terms.map((term) => ({
      ...term,
      monomial: term.monomial.with(0, 0),
      degree: term.degree - degree,
    }));
    return field.format(terms.length > 0 ? { numerator: lowered, factors } : field.zero);
  });
}

function patternOf({ rho, alpha: listedAlpha, beta, steps: given, explicit }: MultistepRequest): string[] {
  if (rho !== undefined && listedAlpha) throw new InputError("give rho or alpha, not both");
  const alpha = rho === undefined ? listedAlpha : at({}, "rho", () => coefficientsOfRho(rho));
  const steps = given ?? (alpha ?? beta ?? []).length - 1;
  if (steps < 0) throw new InputError("give the number of steps, or rho, alpha or beta");
  checkWhole("the number of steps", steps, limits.steps);
  const [left, right] = [alpha, beta].map((list, k) => {
    if (list && list.length !== steps + 1)
      throw new InputError(`${["alpha", "beta"][k]} has ${list.length} entries, but ${steps} steps need ${steps + 1}`);
    return tabulate(steps + 1, (j) => list?.[j].trim() ?? UNKNOWN);
  });
  if (explicit && ![UNKNOWN, "0"].includes(right[steps]))
    throw new InputError("the last beta of an explicit method is 0");
  return [...left.with(steps, left[steps].replace(UNKNOWN, "1")), ...(explicit ? right.with(steps, "0") : right)];
}

export function deriveMultistep(request: MultistepRequest): Multistep | MultistepFamily {
  const pattern = patternOf(request);
  const steps = pattern.length / 2 - 1;
  const nameOf = (index: number) => entryName(steps, index).replace(/\W/g, "");
  // Elimination leaves its last columns free, and the oldest α are the usual parameters.
  const unknowns = range(0, pattern.length)
    .filter((index) => pattern[index] === UNKNOWN)
    .reverse();
  const field = new Fractions([...new Set([...pattern.flatMap(symbolsOf), ...unknowns.map(nameOf)])]);
  const known = pattern.map((text, index) =>
    text === UNKNOWN ? field.zero : at({}, entryName(steps, index), () => field.parse(text)),
  );
  if (field.isZero(known[steps])) throw new InputError("the last alpha cannot be 0");

  const rows = tabulate(pattern.length, (q) => conditionRow(field, equalSteps(field, steps), q));
  const solveTo = (order: number, given: readonly Fraction[]) => {
    const own = rows.slice(0, order + 1);
    return solveLinear(
      field,
      own.map((row) => unknowns.map((index) => row[index])),
      own.map((row) => field.neg(dot(field, row, given))),
    );
  };
  // Ever fewer orders are possible, so the highest is found by halving.
  let [highest, tooHigh] = [-1, pattern.length];
  while (tooHigh - highest > 1) {
    const middle = (highest + tooHigh) >> 1;
    if (solveTo(middle, known)) highest = middle;
    else tooHigh = middle;
  }

  const explicit = pattern.at(-1) !== UNKNOWN && field.isZero(known.at(-1)!);
  const { order = highest } = request;
  const isPastBarrier = order > orderBarrier(steps, explicit);
  if (request.order !== undefined && isPastBarrier) {
    throw new Refusal(
      `${describeBarrier(steps, explicit)}; leave out the order to see the highest that the pattern allows`,
    );
  }
  if (highest < 1)
    throw new Refusal(`no method on this pattern is consistent${highest < 0 ? ": the alphas must sum to 0" : ""}`);
  if (order > highest)
    throw new Refusal(`the highest order on this pattern is ${highest}, not ${order}`, { order: highest });

  const given = [...known];
  for (const column of solveTo(order, known)!.free) given[unknowns[column]] = field.variable(nameOf(unknowns[column]));
  solveTo(order, given)!.solution.forEach(
    (value, column) => (given[unknowns[column]] = field.add(given[unknowns[column]], value)),
  );
  const notes = isPastBarrier ? [`it is not zero-stable: ${describeBarrier(steps, explicit)}`] : [];
  const header = { kind: "multistep-family", name: `multistep-${steps}-${order}`, claims: { order }, notes } as const;
  return withParameters(
    { ...header, field, stepRatios: [], ...normalised(field, fromEntries(given)) },
    request.set ?? {},
  );
}

/** Parameters that are not set stay free. */
export function withParameters(
  family: MultistepFamily,
  values: Readonly<Record<string, string>>,
): Multistep | MultistepFamily {
  const { field, stepRatios } = family;
  const terms = entriesOf(family).flatMap(({ numerator, factors }) => [numerator, ...factors].flat());
  const used = field.names.filter(
    (name, i) => stepRatios.includes(name) || terms.some(({ monomial }) => monomial[i] > 0),
  );
  const set = new Map(Object.entries(values));
  const stray = [...set.keys()].find((name) => !used.includes(name));
  if (stray)
    throw new InputError(`${quoted(stray)} is not a parameter${used.length > 0 ? `; there are ${listed(used)}` : ""}`);
  const target = new Fractions(used.filter((name) => !set.has(name)));
  const valueOf = (name: string) =>
    set.has(name) ? at({}, name, () => target.parse(set.get(name)!)) : target.variable(name);
  return settled({
    ...family,
    field: target,
    stepRatios: stepRatios
      .map((ratio) => (set.has(ratio) ? target.format(valueOf(ratio)) : ratio))
      .filter((_, __, all) => all.some((ratio) => ratio !== "1")),
    ...at({}, "with these values", () => mapWeights(family, (entry) => field.evaluate(entry, target, valueOf))),
  });
}
