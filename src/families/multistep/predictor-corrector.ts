// An explicit method that predicts, and an implicit one that corrects a fixed number of times. The orders and the
// stability polynomials are those in Lambert, Numerical Methods for Ordinary Differential Systems, chapter 4.
import { ZERO_COEFFICIENT } from "../../algebra/coefficient.js";
import { power, sum, type Ring } from "../../algebra/field.js";
import { polynomials, type Polynomial } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { formatSurd, surds, type Surd } from "../../algebra/surd.js";
import { asComplex, complexSurds, meetsRootCondition } from "../../algebra/unit-circle.js";
import { tabulate } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { quoted } from "../../common/words.js";
import {
  error,
  verdictFor,
  withFindings,
  type Checked,
  type CheckOptions,
  type CheckResult,
  type MethodHeader,
} from "../../theory/method.js";
import { checkMultistep } from "./check.js";
import { deriveClassical } from "./classical.js";
import { firstFailure, isExplicit, mapWeights, stepsOf, type Multistep, type PredictorCorrector } from "./method.js";
import { exactNeighbour } from "./rounding.js";
import { onImaginaryAxis, onRealAxis, type MultistepStability } from "./stability.js";

export interface PairProperties extends MultistepStability {
  readonly mode: string;
  /** The corrector's, where the predictor leaves it unchanged. */
  readonly errorConstant: string | null;
  /** Times corrected less predicted, it estimates the local error. Null unless the two orders are equal. */
  readonly milneFactor: string | null;
}

const MOST_CORRECTIONS = 9;
/** The axes are searched in steps of this factor, from the first value to the second. */
const SEARCH = { factor: 1.1, from: 1e-6, to: 1e3 };

export function modeOf({ corrections, evaluatesLast }: PredictorCorrector): string {
  return `P${corrections > 1 ? `(EC)^${corrections}` : "EC"}${evaluatesLast ? "E" : ""}`;
}

export function pairOf(
  header: Omit<MethodHeader, "kind">,
  predictor: Multistep,
  corrector: Multistep,
  mode: string,
): PredictorCorrector {
  const [, repeated, times, last] = /^P(?:((?:EC)+)|\(EC\)\^?(\d+))(E?)$/.exec(mode.toUpperCase()) ?? [];
  if (last === undefined)
    throw new InputError(`${quoted(mode)} is not a mode; write PEC, PECE, PECEC or P(EC)^2E, for example`);
  const corrections = repeated ? repeated.length / 2 : Number(times);
  checkWhole("the number of corrections", corrections, MOST_CORRECTIONS);
  if (!isExplicit(predictor) || isExplicit(corrector))
    throw new InputError("the predictor must be explicit, and the corrector implicit");
  const padded = (method: Multistep): Multistep => {
    const zeros = tabulate(Math.max(stepsOf(predictor), stepsOf(corrector)) - stepsOf(method), () => ZERO_COEFFICIENT);
    return { ...method, alpha: [...zeros, ...method.alpha], beta: [...zeros, ...method.beta] };
  };
  return {
    ...header,
    kind: "predictor-corrector",
    predictor: padded(predictor),
    corrector: padded(corrector),
    corrections,
    evaluatesLast: last === "E",
  };
}

export function deriveAdamsPair(order: number, mode = "PECE"): PredictorCorrector {
  checkWhole("the order", order, limits.steps);
  const corrector = order > 1 ? deriveClassical("adams-moulton", order - 1) : deriveClassical("bdf", 1);
  const header = {
    name: `pece:${order}${mode === "PECE" ? "" : `,mode=${mode}`}`,
    source: "Moulton, 1926; Milne, 1926",
    claims: { order },
  };
  return pairOf(header, deriveClassical("adams-bashforth", order), corrector, mode);
}

export function checkPair(pair: PredictorCorrector, options: CheckOptions): Checked<PredictorCorrector> {
  const checked = [pair.predictor, pair.corrector].map((method) => checkMultistep(method));
  const [predictor, corrector] = checked.map(({ result }) => result);
  const predictorOrder = firstFailure(surds, exactNeighbour(pair.predictor)).held - 1;
  const order = Math.min(corrector.order, predictorOrder + pair.corrections);
  const exact = predictor.exact && corrector.exact;
  const digits = exact ? null : Math.min(predictor.digits ?? Infinity, corrector.digits ?? Infinity);
  const verdict = verdictFor(pair, options, {
    stages: pair.corrections + Number(pair.evaluatesLast),
    order,
    exact,
    digits,
    failedConditions: [],
  });
  // Only the corrector need be zero-stable.
  const faults = predictor.findings
    .filter(({ code }) => code === "wrong-entry")
    .map(({ code, message }) => error(code, `in the predictor, ${message}`));
  const { steps, zeroStable, stronglyStable } = corrector;
  const suspects = Object.entries({ predictor, corrector }).flatMap(([part, result]) =>
    result.suspects.map((suspect) => ({ ...suspect, entry: `${part}.${suspect.entry}` })),
  );
  const others = corrector.findings.filter(({ code }) => verdict.findings.every((own) => own.code !== code));
  const [first, second] = checked.map(({ repaired }) => repaired);
  return {
    result: { ...withFindings(verdict, [...faults, ...others]), steps, zeroStable, stronglyStable, suspects },
    repaired: (first ?? second) && {
      ...pair,
      notes: [],
      predictor: first ?? pair.predictor,
      corrector: second ?? pair.corrector,
    },
  };
}

export function pairCharacteristic<T>(
  pair: PredictorCorrector,
  scalars: Ring<T>,
  lift: (x: Surd) => T,
): (z: T) => Polynomial<T> {
  const ring = polynomials(scalars);
  const [predictor, corrector] = [pair.predictor, pair.corrector].map((method) =>
    mapWeights(exactNeighbour(method), lift),
  );
  const last = corrector.beta.at(-1)!;
  const shift = corrector.alpha.map((_, j) => (j === stepsOf(corrector) ? last : scalars.zero));
  const crossed = ring.sub(ring.mul(predictor.alpha, corrector.beta), ring.mul(corrector.alpha, predictor.beta));
  return (z) => {
    const powers = tabulate(pair.corrections + 1, (m) => power(scalars, scalars.mul(z, last), m));
    const [predicted, corrected] = [predictor, corrector].map(({ alpha, beta }) =>
      ring.sub(alpha, ring.mul([z], beta)),
    );
    const [own, other] = pair.evaluatesLast ? [corrected, predicted] : [ring.mul(shift, corrected), crossed];
    return ring.add(ring.mul([sum(scalars, powers.slice(0, -1))], own), ring.mul(powers.slice(-1), other));
  };
}

/** Each test is exact, but a gap narrower than the search's steps would be missed. */
function searchedExtent(isStable: (x: Rational) => boolean): number {
  const holds = (x: number) => isStable(Rational.fromNumber(x));
  const short = (x: number) =>
    Math.round(x * 2 ** (7 - Math.floor(Math.log2(x)))) * 2 ** (Math.floor(Math.log2(x)) - 7);
  let [stable, unstable] = [0, short(SEARCH.from)];
  for (; holds(unstable); [stable, unstable] = [unstable, short(unstable * SEARCH.factor)])
    if (unstable > SEARCH.to) return Infinity;
  while (stable > 0 && unstable - stable > 1e-11 * stable) {
    const middle = (stable + unstable) / 2;
    if (holds(middle)) stable = middle;
    else unstable = middle;
  }
  return stable;
}

export function analyzePair(pair: PredictorCorrector, { exact }: CheckResult): PairProperties {
  const polynomialAt = pairCharacteristic(pair, complexSurds, asComplex);
  const [predictor, corrector] = [pair.predictor, pair.corrector].map((method) =>
    firstFailure(surds, exactNeighbour(method)),
  );
  const gap = surds.sub(predictor.defect, corrector.defect);
  const format = (x: Surd) => (exact ? formatSurd(x) : surds.toNumber(x).toPrecision(4));
  return {
    mode: modeOf(pair),
    errorConstant: predictor.held + pair.corrections > corrector.held ? format(corrector.defect) : null,
    milneFactor:
      predictor.held === corrector.held && !surds.isZero(gap) ? format(surds.div(corrector.defect, gap)) : null,
    realStabilityInterval: searchedExtent((x) => meetsRootCondition(polynomialAt(onRealAxis(x)))),
    imaginaryStabilityInterval: searchedExtent((y) => meetsRootCondition(polynomialAt(onImaginaryAxis(y)))),
    aStable: false,
    alphaAngle: 0,
  };
}
