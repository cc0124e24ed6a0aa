// Methods named as family:value.
import { at, InputError } from "../common/errors.js";
import { count, didYouMean, quoted } from "../common/words.js";
import { derivePade, type ExponentialApproximant } from "../methods/rational-function/rational-function.js";
import {
  deriveCollocation,
  deriveQuadratureMethod,
  deriveTheta,
  QUADRATURE_FAMILIES,
} from "../methods/runge-kutta/derive-implicit.js";
import type { RungeKutta } from "../methods/runge-kutta/method.js";

export type Member = RungeKutta | ExponentialApproximant;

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
];

const bare = (name: string) =>
  name
    .toLowerCase()
    .replace(/[\s_-]|legendre/g, "")
    .replace("é", "e");

/** Nothing, if the text names no family. */
export function familyMember(text: string): Member | undefined {
  const [, name, values] = /^([^:]*)(?::(.*))?$/s.exec(text)!;
  const family = MEMBER_FAMILIES.find((candidate) => bare(candidate.name) === bare(name));
  if (!family && values !== undefined && /^[\p{L}-]{2,}$/u.test(name)) {
    throw new InputError(
      `${quoted(name)} is not a family${didYouMean(
        name,
        MEMBER_FAMILIES.map((known) => known.name),
      )}`,
    );
  }
  if (family && !values) throw new InputError(`${family.name} is a family: write ${family.name}:${family.values}`);
  return family && at({}, family.name, () => family.derive(values.split(",").map((value) => value.trim())));
}
