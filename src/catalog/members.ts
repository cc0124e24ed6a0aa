// Methods named as family:value.
import { exactFraction } from "../algebra/coefficient.js";
import { at, InputError } from "../common/errors.js";
import { count, didYouMean, quoted } from "../common/words.js";
import { type Chebyshev, chebyshevMethod } from "../families/chebyshev/method.js";
import { VARIABLE_GBS, type VariableGbs } from "../families/extrapolation/method.js";
import { deriveGbs } from "../families/extrapolation/tableaux.js";
import { type Factorisation, factorisationNames, namedFactorisation } from "../families/factorisation/method.js";
import { iterationNames, iterativeMethod, type IterativeMethod, namesAnIteration } from "../families/iteration/spec.js";
import { deriveClassical, deriveVariableStep, MULTISTEP_FAMILIES } from "../families/multistep/classical.js";
import type { Multistep, MultistepFamily, PredictorCorrector, VariableOrder } from "../families/multistep/method.js";
import { deriveAdamsPair } from "../families/multistep/predictor-corrector.js";
import { lobattoPair } from "../families/partitioned/classical.js";
import type { Partitioned } from "../families/partitioned/method.js";
import { derivePade, type ExponentialApproximant } from "../families/rational-function/method.js";
import {
  deriveCollocation,
  deriveQuadratureMethod,
  deriveTheta,
  QUADRATURE_FAMILIES,
} from "../families/runge-kutta/derive-implicit.js";
import type { RungeKutta } from "../families/runge-kutta/method.js";
import type { TypedScheme } from "../families/scheme/method.js";
import { TIME_STEPPERS, timeStepper, type TimeStepper } from "../families/time-stepper/method.js";
import { namedScheme, SCHEMES } from "./schemes.js";

export type Member =
  | RungeKutta
  | ExponentialApproximant
  | Multistep
  | MultistepFamily
  | PredictorCorrector
  | VariableOrder
  | TimeStepper
  | TypedScheme
  | IterativeMethod
  | Factorisation
  | Partitioned
  | Chebyshev
  | VariableGbs;

const VARIABLE_ORDER_METHODS: readonly VariableOrder[] = [
  { kind: "variable-order", name: "adams", source: "Krogh, 1974; Shampine and Gordon, 1975" },
  { kind: "variable-order", name: "bdf", source: "Curtiss and Hirschfelder, 1952; Gear, 1971" },
];

/** Methods that take no value, and that are not tableaux. */
const SINGLE_METHODS = new Map<string, () => Member>([
  ...VARIABLE_ORDER_METHODS.map((method) => [method.name, () => method] as const),
  ...(Object.keys(TIME_STEPPERS) as TimeStepper["name"][]).map((name) => [name, () => timeStepper(name)] as const),
  ["gbs", () => VARIABLE_GBS],
  ["rkc", () => chebyshevMethod(undefined)],
  ["rannacher", () => timeStepper("damped-crank-nicolson")],
  ...Object.keys(SCHEMES).map((name) => [name, () => namedScheme(name)] as const),
]);

export const singleMethodNames = (): string[] => [
  ...SINGLE_METHODS.keys(),
  ...iterationNames(),
  ...factorisationNames(),
];

export interface MemberFamily {
  readonly name: string;
  /** Such as "S", or "C1,C2,...". */
  readonly values: string;
  readonly description: string;
  derive(values: readonly string[]): Member;
}

function wholeNumbers(values: readonly string[], wanted: number): number[] {
  if (values.length === wanted && values.every((value) => /^\d+$/.test(value))) return values.map(Number);
  throw new InputError(`it takes ${count(wanted, "whole number")}, not ${quoted(values.join())}`);
}

/** A whole number, which `key=value` may follow. */
function withSetting(values: readonly string[], key: string): [number, string | undefined] {
  const setting = values.length === 2 && values[1].startsWith(`${key}=`) ? values[1].slice(key.length + 1) : undefined;
  return [wholeNumbers(setting === undefined ? values : values.slice(0, 1), 1)[0], setting];
}

function chebyshevMember(values: readonly string[]): Chebyshev {
  const settings = new Map(
    values.map((value) => (value.includes("=") ? (value.split(/\s*=\s*/) as [string, string]) : ["stages", value])),
  );
  const stray = [...settings.keys()].find((key) => !["stages", "order", "damping"].includes(key));
  if (stray !== undefined || settings.size < values.length)
    throw new InputError("it takes the stages, order=1 or 2, and damping=X, each at most once");
  const [stages, order] = ["stages", "order"].map((key) =>
    settings.has(key) ? wholeNumbers([settings.get(key)!], 1)[0] : undefined,
  );
  return chebyshevMethod(stages, order, settings.has("damping") ? exactFraction(settings.get("damping")!) : undefined);
}

export const MEMBER_FAMILIES: readonly MemberFamily[] = [
  ...Object.entries(QUADRATURE_FAMILIES).map(([name, { ends }]) => ({
    name,
    values: "S",
    description: `S stages, order 2S${ends[0] + ends[1] > 0 ? ` - ${ends[0] + ends[1]}` : ""}`,
    derive: (values: readonly string[]) => deriveQuadratureMethod(name, wholeNumbers(values, 1)[0]),
  })),
  { name: "collocation", values: "C1,C2,...", description: "collocation on these nodes", derive: deriveCollocation },
  { name: "theta", values: "X", description: "the θ method", derive: (values) => deriveTheta(values.join()) },
  {
    name: "pade",
    values: "K,J",
    description: "the Padé approximant of exp with these degrees, above and below",
    derive: (values) => derivePade(...(wholeNumbers(values, 2) as [number, number])),
  },
  ...Object.entries(MULTISTEP_FAMILIES).map(([name, { description }]) => ({
    name,
    values: "K",
    description,
    derive(values: readonly string[]) {
      const [steps, spacing] = withSetting(values, "steps");
      if (spacing !== undefined && spacing !== "variable") throw new InputError("the only setting is steps=variable");
      return spacing ? deriveVariableStep(name, steps) : deriveClassical(name, steps);
    },
  })),
  {
    name: "lobatto-pair",
    values: "S",
    description: "Lobatto IIIA-IIIB: symplectic, of order 2S - 2",
    derive: (values) => lobattoPair(wholeNumbers(values, 1)[0]),
  },
  {
    name: "gbs",
    values: "K",
    description: "the midpoint rule extrapolated over K columns, of order 2K",
    derive: (values) => deriveGbs(wholeNumbers(values, 1)[0]),
  },
  {
    name: "rkc",
    values: "S",
    description: "Runge-Kutta-Chebyshev; add ,order=1 or ,damping=X, and leave S out to have it chosen",
    derive: chebyshevMember,
  },
  {
    name: "pece",
    values: "P",
    description: "the Adams pair of order P; add ,mode=PEC for another mode",
    derive: (values) => deriveAdamsPair(...withSetting(values, "mode")),
  },
];

const bare = (name: string) =>
  name
    .toLowerCase()
    .replace(/[\s_-]|legendre/g, "")
    .replace("é", "e")
    .replace("ö", "o");

/** As in AB4 and BDF2. Adams-Moulton methods are left out, as authors count either their steps or their order. */
const withColon = (text: string) =>
  text
    .replace(/^lobatto-?iiia-?(?:iii)?b/i, "lobatto-pair")
    .replace(/^bulirsch-?stoer/i, "gbs")
    .replace(/^ab-?(\d+)$/i, "adams-bashforth:$1")
    .replace(/^bdf-?(\d+)$/i, "bdf:$1");

/** Nothing, if the text names no family. */
export function familyMember(text: string): Member | undefined {
  const [, name, values] = /^([^:]*)(?::(.*))?$/s.exec(withColon(text))!;
  const direct = namedFactorisation(text);
  if (direct) return direct;
  if (namesAnIteration(text)) return at({}, name, () => iterativeMethod(text));
  const single = values === undefined && singleMethodNames().find((candidate) => bare(candidate) === bare(name));
  if (single) return SINGLE_METHODS.get(single)!();
  const family = MEMBER_FAMILIES.find((candidate) => bare(candidate.name) === bare(name));
  if (!family && values !== undefined && /^[\p{L}-]{2,}$/u.test(name)) {
    throw new InputError(
      `${quoted(name)} is not a family${didYouMean(name, [
        ...MEMBER_FAMILIES.map((known) => known.name),
        ...iterationNames(),
        ...factorisationNames(),
      ])}`,
    );
  }
  if (family && !values) throw new InputError(`${family.name} is a family: write ${family.name}:${family.values}`);
  return family && at({}, family.name, () => family.derive(values.split(",").map((value) => value.trim())));
}
