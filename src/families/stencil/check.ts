import { exactCoefficient } from "../../algebra/coefficient.js";
import { formatPlaces } from "../../algebra/decimal.js";
import { equal } from "../../algebra/field.js";
import { type Fraction } from "../../algebra/fractions.js";
import { surds } from "../../algebra/surd.js";
import { maximum } from "../../common/arrays.js";
import { listed } from "../../common/words.js";
import {
  error,
  note,
  SEVERAL_REPAIRS,
  verdictFor,
  warning,
  withFindings,
  type Checked,
  type CheckOptions,
} from "../../theory/method.js";
import { nameSlip } from "../../theory/slips.js";
import { accuracyOf, describeTerms } from "./accuracy.js";
import { likeliestRepairs, scaleOf } from "./locate.js";
import { keyOf, type Stencil } from "./method.js";

export function checkStencil(stencil: Stencil, options: CheckOptions): Checked<Stencil> {
  const { field, taps, places } = stencil;
  const accuracy = accuracyOf(stencil);
  const { functionals, order, truncation: terms } = accuracy;
  const operator =
    stencil.operator ??
    describeTerms(
      stencil,
      functionals.flatMap((part) => part.terms),
    );
  const truncation = describeTerms(stencil, terms);
  const verdict = verdictFor(stencil, options, {
    stages: 1,
    order,
    exact: places === undefined,
    digits: places ?? null,
    failedConditions: [],
  });
  const errorText = terms.length === 0 ? "no error" : `the error ${["", "h*"][order] ?? `h^${order}*`}(${truncation})`;
  const summary =
    order > 0
      ? note("approximates", `it approximates ${operator}, with ${errorText}`)
      : error("inconsistent", `it does not approximate ${operator}: it is off in ${truncation}`);
  const miss = Math.abs(scaleOf(stencil, accuracy)! - 1);
  const oddScale =
    stencil.operator === undefined && miss > 0 && miss < 0.15
      ? [warning("scale", "the operator's factor is near 1 but is not 1, as when a weight is wrong")]
      : [];
  const scalings = functionals.map(({ scaling }) => scaling);
  const result = {
    ...withFindings(verdict, [summary, ...oddScale]),
    points: taps.length,
    operator,
    truncation,
    derivativeOrder: maximum(scalings),
  };

  const repairs = likeliestRepairs(stencil, accuracy);
  // A tie is too little to say that a stencil is wrong, unless much is gained.
  const isSlight = repairs.length > 1 && result.holds && repairs[0].held <= order + functionals[0].scaling + 2;
  if (repairs.length === 0 || isSlight) return { result };
  const shown = (weight: Fraction) =>
    places === undefined
      ? field.format(weight)
      : formatPlaces(surds.approximate(field.constantOf(weight)!, 8 * places + 64), places);
  const [first, ...rivals] = repairs.map(({ mended }, index) =>
    taps.flatMap(({ offset, weight }, k) => {
      const weights = [weight, mended.taps[k].weight];
      if (equal(field, weights[0], weights[1])) return [];
      const [found, meant] = weights.map((own) => field.constantOf(own));
      const slip = found && meant && nameSlip(exactCoefficient(found), exactCoefficient(meant));
      return {
        entry: `weights[${keyOf(field, offset)}]`,
        found: shown(weights[0]),
        suggested: shown(weights[1]),
        slip,
        repair: index + 1,
      };
    }),
  );
  const mending = error(
    "wrong-entry",
    `mending ${listed(first.map(({ entry }) => entry))} gives order ${repairs[0].order}`,
  );
  const findings = [mending, ...(rivals.length > 0 ? [SEVERAL_REPAIRS] : [])];
  return {
    result: { ...withFindings(result, findings), suspects: [...first, ...rivals.flat()] },
    repaired: repairs[0].mended,
  };
}
