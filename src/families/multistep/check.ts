import { complexRoots, modulus } from "../../algebra/complex.js";
import { divide, squareFree } from "../../algebra/polynomial.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { asComplex, hasRootsInside, meetsRootCondition } from "../../algebra/unit-circle.js";
import { maximum } from "../../common/arrays.js";
import { listed } from "../../common/words.js";
import {
  error,
  verdictFor,
  warning,
  withFindings,
  type Checked,
  type CheckOptions,
  type FailedCondition,
  type Finding,
} from "../../theory/method.js";
import { precisionOf } from "../../theory/precision.js";
import { findRepairs } from "./locate.js";
import {
  describeBarrier,
  entriesOf,
  firstFailure,
  isExplicit,
  orderBarrier,
  stepsOf,
  type Multistep,
  valuesOf,
  normalised,
  multistepOf,
} from "./method.js";
import { exactNeighbour, inField, isExact } from "./rounding.js";
import { equal } from "../../algebra/field.js";

export interface ZeroStability {
  readonly zeroStable: boolean;
  /** Whether 1 is the only root of ρ on the unit circle. */
  readonly stronglyStable: boolean;
  readonly findings: readonly Finding[];
}

export function zeroStability(rho: readonly Surd[]): ZeroStability {
  const zeroStable = meetsRootCondition(rho.map(asComplex));
  const { quotient, remainder } = divide(surds, rho, [surds.neg(surds.one), surds.one]);
  const stronglyStable = zeroStable && hasRootsInside((remainder.length === 0 ? quotient : rho).map(asComplex));
  if (zeroStable) {
    const weak = warning(
      "weakly-stable",
      "ρ has roots on the unit circle besides 1, so errors can grow where the solution decays",
    );
    return { zeroStable, stronglyStable, findings: stronglyStable ? [] : [weak] };
  }
  const distinct = squareFree(surds, rho);
  const largest = () => maximum(complexRoots(distinct.map((x) => surds.toNumber(x))).map(modulus));
  const cause = meetsRootCondition(distinct.map(asComplex))
    ? "a repeated root on the unit circle"
    : `a root of modulus ${largest().toPrecision(7)}`;
  return {
    zeroStable,
    stronglyStable,
    findings: [error("zero-stability", `it is not zero-stable, and so diverges: ρ has ${cause}`)],
  };
}

export function failedCondition(held: number, residual: string): FailedCondition {
  const condition = held === 0 ? "Σ α_j = 0" : `Σ α_j t_j^${held}/${held}! = Σ β_j t_j^${held - 1}/${held - 1}!`;
  return { weights: "beta", order: held, tree: "", condition, residual };
}

function reversedIfSound({ name, source, claims, alpha, beta }: Multistep): Multistep | undefined {
  const turned = valuesOf({ alpha: alpha.toReversed(), beta: beta.toReversed() });
  if (surds.isZero(turned.alpha.at(-1)!)) return undefined;
  const weights = normalised(surds, turned);
  // A symmetric ρ, turned round, differs only by a sign, which is the likelier slip.
  const isSound =
    firstFailure(surds, weights).held > 2 &&
    zeroStability(weights.alpha).zeroStable &&
    weights.alpha.some((x, j) => !equal(surds, x, alpha[j].value));
  return isSound ? multistepOf({ name, source, claims }, weights) : undefined;
}

export function checkMultistep(method: Multistep, options: CheckOptions = {}): Checked<Multistep> {
  const steps = stepsOf(method);
  const { held, residual } = inField(method, ({ field, format }, weights) => {
    const failure = firstFailure(field, weights);
    return { held: failure.held, residual: format(failure.defect) };
  });
  const exact = isExact(method);
  const order = Math.max(0, held - 1);
  const digits = exact ? null : precisionOf(entriesOf(method)).places;
  const verdict = verdictFor(method, options, {
    stages: 1,
    order,
    exact,
    digits,
    failedConditions: [failedCondition(held, residual)],
  });
  const { findings, ...stability } = zeroStability(exactNeighbour(method).alpha);
  const claim = options.order ?? method.claims?.order ?? 0;
  const explicit = isExplicit(method);
  const barrier =
    Math.max(order, claim) > orderBarrier(steps, explicit) ? [error("barrier", describeBarrier(steps, explicit))] : [];

  const reversed = held < 2 && reversedIfSound(method);
  if (reversed) {
    const finding = error("rearranged", "the coefficients are listed newest first, and must run oldest first");
    return { result: { ...withFindings(verdict, [finding]), steps, ...stability }, repaired: reversed };
  }
  const repairs = findRepairs(method, held, claim);
  const suspects = repairs.flatMap(({ changes }, k) => changes.map((change) => ({ ...change, repair: k + 1 })));
  const mending = repairs
    .slice(0, 1)
    .map(({ changes, order: mended }) =>
      error("wrong-entry", `mending ${listed(changes.map(({ entry }) => entry))} gives order ${mended}`),
    );
  return {
    result: { ...withFindings(verdict, [...findings, ...barrier, ...mending]), steps, ...stability, suspects },
    repaired: repairs.at(0)?.method,
  };
}
