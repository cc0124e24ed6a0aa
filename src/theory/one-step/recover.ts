// Recovers fractions and square roots from decimals. Entries that their digits identify are fixed; the conditions
// then give the others to hundreds of digits, which identifies them in turn. The result counts only if it is proved.
import type { Coefficient } from "../../algebra/coefficient.js";
import { Rational } from "../../algebra/rational.js";
import { type Guess, guessFraction, guessSurd } from "../../algebra/recognize.js";
import { formatSurd, isRational, surds } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { maximum, range, sortedBy, total } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import type { Progress } from "../../common/progress.js";
import { count } from "../../common/words.js";
import type { MethodHeader } from "../method.js";
import { assess, isLoose } from "./assess.js";
import type { Assessment } from "./assessment.js";
import { isApproximation, polish } from "./refine.js";
import { allEntries, entryName, entryOf, type Tableau, weightRows, withEntries } from "./tableau.js";
import type { Theory } from "./theory.js";

/** A rounded entry: its value lies within `radius` of `near`. */
interface Target {
  readonly name: string;
  readonly near: Rational;
  readonly radius: Rational;
}

const LARGEST_RADICAND = 50;
const RADICANDS = range(2, LARGEST_RADICAND + 1).filter((n) => range(2, 8).every((k) => n % (k * k) !== 0));
/** Confidences are in powers of ten against luck. */
const SURE = 3;
const SURE_WHEN_REFINED = 20;
const WORKING_PLACES = [100, 500];

/** The method must pass its check. */
export function recoverTableau<M extends MethodHeader & Tableau<Coefficient>>(
  theory: Theory,
  method: M,
  onProgress?: Progress,
): M {
  const assessment = assess(theory, method, { onProgress });
  const targets = targetsOf(assessment);
  const proved = (texts: ReadonlyMap<string, string>): M | undefined => {
    const candidate = withEntries(method, texts);
    const after = assess(theory, candidate, { onProgress });
    const keepsOrders = weightRows(method).every(
      (row) => after[row]!.strict.exact && after[row]!.strict.order >= assessment[row]!.lenient.order,
    );
    const keepsNodes = after.nodes.mismatched.length <= assessment.nodes.mismatched.length;
    return keepsOrders && keepsNodes
      ? { ...method, ...candidate, notes: ["the order conditions are proved for these values"] }
      : undefined;
  };
  const textsOf = (guesses: readonly Guess[]) =>
    new Map(guesses.map(({ value }, k) => [targets[k].name, formatSurd(value)]));

  const radicands = likelyRadicands(targets);
  for (const radicand of radicands) {
    const found = proved(textsOf(targets.map(guesser(radicand))));
    if (found) return found;
  }
  let unknown = targets.length;
  // A radicand that ranks below plain fractions is luck, and nothing here would expose it.
  for (const radicand of radicands.slice(0, radicands.indexOf(undefined) + 1)) {
    const texts = completeByConditions(assessment, targets, radicand, onProgress);
    const found = texts.size === targets.length && proved(texts);
    if (found) return found;
    unknown = Math.min(unknown, targets.length - texts.size);
  }
  const cause =
    unknown > 0
      ? `no fraction or simple square root was found for ${count(unknown, "entry", "entries")}`
      : "the nearest fractions and square roots do not meet the conditions";
  throw new Refusal(
    `the exact values cannot be recovered: ${cause}. More digits may help, and --refine gives decimals`,
  );
}

function targetsOf({ method, judge: { precision }, b, bHat, heldTo }: Assessment): Target[] {
  const loose = isLoose(b) || isLoose(bHat) ? Rational.powerOfTen(Math.ceil(heldTo) + 1) : Rational.ZERO;
  return allEntries(method).flatMap((entry) => {
    const coefficient = entryOf(method, entry);
    const { value, rounding, enclosed } = coefficient;
    if (enclosed || !(rounding || (!loose.isZero && isApproximation(coefficient, undefined)))) return [];
    const places = precision.digits === undefined ? 30 : precision.places;
    const radius = Rational.fromNumber(precision.tight(coefficient) || 1)
      .mul(Rational.powerOfTen(-places))
      .add(loose);
    return [{ name: entryName(entry), near: surds.approximate(value, 8 * places + 64), radius }];
  });
}

/** The best guess among fractions and, given a radicand, numbers with its square root. */
function guesser(radicand: number | undefined): (target: Target) => Guess {
  const root = radicand && new Tower().sqrt(Rational.of(radicand));
  return ({ near, radius }) => {
    const fraction = guessFraction(near, radius);
    const isPlain = fraction.confidence > -radius.log10() / 2;
    const surd = root && !isPlain ? guessSurd(near, radius, radicand, root) : undefined;
    if (!surd || surd.confidence <= fraction.confidence) return fraction;
    // With so many radicands to choose from, one of them fits more easily by luck.
    return { ...surd, confidence: surd.confidence - Math.log10(RADICANDS.length) };
  };
}

/** Best first, with nothing standing for fractions alone. */
function likelyRadicands(targets: readonly Target[]): (number | undefined)[] {
  const distinct = new Map(targets.map((target) => [target.near.abs().toString(), target]));
  const sample = [...distinct.values()]
    .filter(({ near, radius }) => guessFraction(near, radius).confidence < SURE + 1)
    .slice(0, 24);
  const support = (radicand: number) =>
    total(
      sample
        .map(guesser(radicand))
        .map(({ value, confidence }) => (isRational(value) ? 0 : Math.max(0, confidence + 0.5))),
    );
  const supported = RADICANDS.map((radicand) => ({ radicand, support: support(radicand) })).filter(
    (item) => item.support > 0,
  );
  const best = sortedBy(supported, (item) => -item.support).slice(0, 3);
  const radicands = best.map(({ radicand }) => radicand);
  return (best.at(0)?.support ?? 0) > 2 * SURE
    ? [radicands[0], undefined, ...radicands.slice(1)]
    : [undefined, ...radicands];
}

/** Texts for as many of the targets as can be identified. */
function completeByConditions(
  assessment: Assessment,
  targets: readonly Target[],
  radicand: number | undefined,
  onProgress?: Progress,
): Map<string, string> {
  const { method } = assessment;
  const entries = new Map(allEntries(method).map((entry) => [entryName(entry), entry]));
  const guess = guesser(radicand);
  const ranked = sortedBy(
    targets.map((target) => ({ ...target, ...guess(target) })),
    ({ confidence }) => -confidence,
  );
  const known = new Map(
    ranked.filter(({ confidence }) => confidence >= SURE).map(({ name, value }) => [name, formatSurd(value)]),
  );

  for (let level = 0; known.size < targets.length;) {
    const places = WORKING_PLACES[level];
    const open = ranked.filter(({ name }) => !known.has(name));
    const isOpen = new Set(open.map(({ name }) => name));
    const { tableau, residual } = polish(
      assessment,
      withEntries(method, known),
      (name) => isOpen.has(name),
      places,
      onProgress,
    );
    const refined = open.map((target) => ({ ...target, refined: entryOf(tableau, entries.get(target.name)!) }));
    const strayed = maximum(
      refined.map(({ near, radius, refined: value }) => value.sub(near).log10() - radius.log10()),
    );
    if (residual > -places || strayed > 4) break;

    const radius = Rational.powerOfTen(12 - places);
    const identified = refined
      .map(({ name, refined: near }) => ({ name, ...guess({ name, near, radius }) }))
      .filter(({ confidence }) => confidence >= SURE_WHEN_REFINED);
    if (identified.length === 0 && level + 1 < WORKING_PLACES.length) level++;
    // What the conditions leave free was its author's choice, so the likeliest guess is taken on trust.
    else if (identified.length === 0 && open[0].confidence < SURE - 1) break;
    else
      for (const { name, value } of identified.length > 0 ? identified : [open[0]]) known.set(name, formatSurd(value));
  }
  return known;
}
