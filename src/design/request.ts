import { parseCoefficient } from "../algebra/coefficient.js";
import { doubles } from "../algebra/field.js";
import { factorial } from "../algebra/integers.js";
import { evaluate } from "../algebra/polynomial.js";
import { Rational } from "../algebra/rational.js";
import { surds } from "../algebra/surd.js";
import { tabulate } from "../common/arrays.js";
import { at, checkWhole, InputError, Refusal } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { flagOf, listed, quoted } from "../common/words.js";
import { refuseTooFewStages } from "../families/runge-kutta/derive-explicit.js";
import type { Assumptions } from "../families/runge-kutta/simplifying.js";
import { bisected } from "../theory/stability/response.js";

export const STRUCTURES = ["explicit", "sdirk", "esdirk"] as const;
export const GOALS = ["ssp", "real-stability", "imaginary-stability"] as const;

/** What is wanted of a method. It is plain data, as it is sent to workers. */
export interface DesignRequest {
  readonly structure: (typeof STRUCTURES)[number];
  readonly stages: number;
  readonly order: number;
  /** Default: the least principal error. */
  readonly maximize?: (typeof GOALS)[number];
  readonly embeddedOrder?: number;
  readonly fsal?: boolean;
  /** Williamson's form, in two arrays. */
  readonly lowStorage?: boolean;
  /** Default: 20. */
  readonly maxCoefficient?: number;
  readonly minRealStability?: number;
  readonly minImaginaryStability?: number;
  readonly minSsp?: number;
  /** The stability polynomial to realise, by ascending power. */
  readonly polynomial?: readonly string[];
  /** An implicit method is always A-stable, unless its SSP coefficient is what counts. */
  readonly lStable?: boolean;
  readonly stifflyAccurate?: boolean;
  readonly stageOrder?: number;
  /** Lets the nodes of an explicit method lie outside [0, 1]. */
  readonly anyNodes?: boolean;
  /** Simplifying assumptions, such as "C3,D1", or "none". Default: by the order. */
  readonly assume?: string;
  /** Fixed entries, such as `{ c2: "1/5" }`. */
  readonly set?: Readonly<Record<string, string>>;
}

const EXPLICIT_ONLY = [
  "fsal",
  "lowStorage",
  "polynomial",
  "minRealStability",
  "minImaginaryStability",
  "assume",
] as const;
const IMPLICIT_ONLY = ["lStable", "stifflyAccurate", "stageOrder"] as const;
const KEYS = [
  "stages",
  "order",
  "maximize",
  "embeddedOrder",
  "maxCoefficient",
  "minSsp",
  "anyNodes",
  ...EXPLICIT_ONLY,
  ...IMPLICIT_ONLY,
  "set",
] as const;

/** Only its own keys. */
export function plainRequest(given: DesignRequest): DesignRequest {
  return Object.fromEntries(
    (["structure", ...KEYS] as const).flatMap((key) =>
      given[key] === undefined || given[key] === false ? [] : [[key, given[key]]],
    ),
  ) as unknown as DesignRequest;
}

/** As the command's arguments. */
export function describeRequest(request: DesignRequest): string {
  const flags = KEYS.flatMap((key) => {
    const value = request[key];
    if (typeof value !== "object")
      return value === undefined ? [] : value === true ? flagOf(key) : `${flagOf(key)} ${value}`;
    const items = key === "set" ? Object.entries(value).map((pair) => pair.join("=")) : Object.values(value);
    return `${flagOf(key)} ${items.join().replaceAll(" ", "")}`;
  });
  return [request.structure, ...flags].join(" ");
}

/** With as many stages as its order, a method has Taylor's polynomial, and at order 4 little else is free. */
function refuseWhatStagesFix({
  stages,
  order,
  fsal,
  embeddedOrder,
  maximize,
  minSsp,
  minRealStability = 0,
}: DesignRequest): void {
  if (stages - Number(fsal ?? false) !== order) return;
  if (order === 4 && (maximize === "ssp" || minSsp))
    throw new Refusal(
      "no method of 4 stages and order 4 has a positive SSP coefficient (Kraaijevanger); take 5 stages",
    );
  if (stages === 4 && order === 4 && embeddedOrder === 3)
    throw new Refusal("with 4 stages and order 4, weights of order 3 would be b itself; take 5 stages");
  const taylor = tabulate(order + 1, (k) => 1 / Number(factorial(k)));
  const interval = bisected(1, 3, (length) => Math.abs(evaluate(doubles, taylor, -length)) > 1);
  if (minRealStability > interval)
    throw new Refusal(`these stages fix the real stability interval at ${interval.toFixed(4)}; add a stage`);
}

export function checkRequest(request: DesignRequest): void {
  const { structure, stages, order, embeddedOrder, maximize, stageOrder = 1 } = request;
  if (!STRUCTURES.includes(structure))
    throw new InputError(`${quoted(structure)} cannot be designed; choose ${listed(STRUCTURES, "or")}`);
  if (maximize && !GOALS.includes(maximize))
    throw new InputError(`${quoted(maximize)} cannot be maximised; choose ${listed(GOALS, "or")}`);
  const isExplicit = structure === "explicit";
  const stray = (isExplicit ? IMPLICIT_ONLY : EXPLICIT_ONLY).find((key) => request[key] !== undefined);
  if (stray) throw new InputError(`${flagOf(stray)} does not apply to ${structure} methods`);
  if (!isExplicit && maximize && maximize !== "ssp")
    throw new InputError("an A-stable method has no interval to lengthen");
  checkWhole("the number of stages", stages, limits.designedStages, structure === "esdirk" ? 2 : 1);
  checkWhole("the order", order, Infinity);
  if (embeddedOrder !== undefined) checkWhole("the embedded order", embeddedOrder, Infinity);
  if (embeddedOrder !== undefined && embeddedOrder > Math.max(1, order - 1))
    throw new InputError(
      `a search takes embedded orders below the method's own; add this one afterwards, with derive FILE --embedded-order ${embeddedOrder}`,
    );
  if (isExplicit) refuseTooFewStages(request);
  checkWhole("the order", order, limits.designedOrder);
  for (const key of ["maxCoefficient", "minRealStability", "minImaginaryStability", "minSsp"] as const)
    if (!((request[key] ?? 1) > 0)) throw new InputError(`${flagOf(key)} must be positive`);
  if ((request.polynomial?.length ?? 0) > stages + (request.fsal ? 0 : 1))
    throw new Refusal("the polynomial's degree is above the number of stages");

  if (isExplicit) refuseWhatStagesFix(request);
  const highest = stages + (structure === "sdirk" ? 1 : 0);
  if (!isExplicit && order > highest)
    throw new Refusal(`an ${structure.toUpperCase()} method of ${stages} stages has order at most ${highest}`);
  if (!isExplicit && request.lStable && order > stages)
    throw new Refusal(`an L-stable method of ${stages} stages has order at most ${stages}`);
  if (stageOrder > (structure === "esdirk" ? 2 : 1))
    throw new Refusal("the first implicit stage limits the stage order to 1, or to 2 after an explicit stage");
  if ((maximize === "ssp" || request.minSsp) && order > (isExplicit ? 4 : 6))
    throw new Refusal(
      `by Kraaijevanger's barrier, no ${isExplicit ? "explicit" : "implicit"} method of order ${order} has a positive SSP coefficient`,
    );
  assumptionsFor(request, 0);
}

/** At orders 5 and 6 the best methods lie now on the assumptions and now off them, so the starts take turns. */
export function assumptionsFor({ structure, order, assume, lowStorage }: DesignRequest, seed: number): Assumptions {
  if (assume === undefined) {
    if (structure !== "explicit" || lowStorage || order < 5 || (order < 7 && seed % 2 === 0)) return {};
    return { C: order < 7 ? 2 : 3, D: true };
  }
  const words = assume
    .toUpperCase()
    .replace(/[()\s]/g, "")
    .split(",");
  const stray = words.find((word) => !/^(?:C[1-4]|D1|NONE)$/.test(word));
  if (stray !== undefined)
    throw new InputError(`${quoted(stray)} is not an assumption; write C2, C3, C4, D1 or none, with commas between`);
  return { C: Number(words.find((word) => word.startsWith("C"))?.[1] ?? 1), D: words.includes("D1") };
}

/** Those of a polynomial that is to be realised. */
export function coefficientsOf(polynomial: readonly string[], order: number): Rational[] {
  const values = polynomial.map((text) =>
    surds.approximate(at({}, "the polynomial", () => parseCoefficient(text)).value, POLYNOMIAL_BITS),
  );
  const taylor = tabulate(order + 1, (k) => Rational.of(1, factorial(k)));
  if (taylor.some((own, k) => !(Math.abs(values[k]?.div(own).toNumber() - 1) <= 1e-9)))
    throw new InputError(`the polynomial does not have order ${order}`);
  return [...taylor, ...values.slice(order + 1, values.findLastIndex(({ isZero }) => !isZero) + 1)];
}

const POLYNOMIAL_BITS = 1000;
