// The mistakes that hands and keyboards make in copying a number.
import { parseCoefficient, type Coefficient } from "../algebra/coefficient.js";
import { bitsForDigits } from "../algebra/field.js";
import { Rational } from "../algebra/rational.js";
import { surds } from "../algebra/surd.js";
import { InputError } from "../common/errors.js";

export interface Unslipped {
  readonly slip: string;
  /** What would have been meant. */
  readonly text: string;
}

const DIGITS = [..."0123456789"];

/** Each text that one slip could have turned into `written`, the commonest slips first. */
export function* meanings(written: string): Generator<Unslipped> {
  const edit = (slip: string, at: number, length: number, put: string) => ({
    slip,
    text: written.slice(0, at) + put + written.slice(at + length),
  });
  yield written.startsWith("-") ? edit("wrong sign", 0, 1, "") : edit("lost sign", 0, 0, "-");
  for (const { 0: sign, index } of written.matchAll(/(?<!^)[+-]/g))
    yield edit("wrong sign", index, 1, sign === "+" ? "-" : "+");
  for (const { 0: run, index } of written.matchAll(/[\d.]+/g)) {
    for (let at = index; at <= index + run.length; at++) {
      const [here, next] = [run[at - index] ?? "", run[at - index + 1] ?? ""];
      if (next && next !== here)
        yield edit(`${here}${next}`.includes(".") ? "misplaced point" : "swapped digits", at, 2, next + here);
      if (/\d/.test(here)) {
        for (const digit of DIGITS) if (digit !== here) yield edit("changed digit", at, 1, digit);
        yield edit("extra digit", at, 1, "");
      }
      for (const digit of DIGITS) yield edit("lost digit", at, 0, digit);
      if (!run.includes(".")) yield edit("lost point", at, 0, ".");
    }
  }
  const quotient = /^(-?)(\d+)\/(\d+)$/.exec(written);
  if (quotient) yield { slip: "inverted fraction", text: `${quotient[1]}${quotient[3]}/${quotient[2]}` };
  for (const shift of written.includes(".") && !/[^\d.-]/.test(written) ? [-3, -2, -1, 1, 2, 3] : []) {
    yield { slip: "misplaced point", text: `${written}e${shift}` };
  }
}

/** Longer numbers have too many meanings to evaluate, so they are compared as text alone. */
const LONGEST_EVALUATED = 130;

const approximation = ({ value, text }: Coefficient) => surds.approximate(value, bitsForDigits(text.length) + 128);

/** The slip whose meaning comes nearest to `meant`, if that accounts for nearly all of the difference. */
export function nearestSlip(found: Coefficient, meant: Coefficient): (Unslipped & { distance: Rational }) | undefined {
  const written = found.written ?? found.text;
  const target = approximation(meant);
  let bound = approximation(found).sub(target).abs().mul(Rational.of(1, 100));
  let best: Unslipped | undefined;
  for (const meaning of meanings(written)) {
    if (meaning.text === meant.text) return { ...meaning, distance: Rational.ZERO };
    if (written.length > LONGEST_EVALUATED) continue;
    try {
      const distance = approximation(parseCoefficient(meaning.text)).sub(target).abs();
      if (distance.compare(bound) < 0) [best, bound] = [meaning, distance];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return best && { ...best, distance: bound };
}

/** The kind of mistake that turns `meant` into `found`, if it is a known one. */
export function nameSlip(found: Coefficient, meant: Coefficient): string | undefined {
  if (surds.isZero(meant.value)) return "stray entry";
  if (surds.isZero(found.value)) return "missing entry";
  const [wrong, right] = [approximation(found), approximation(meant)];
  if (wrong.neg().equals(right)) return found.text.startsWith("-") ? "wrong sign" : "lost sign";
  const unitOf = ({ rounding }: Coefficient) => (rounding ? -rounding.places : right.log10() - 30);
  if (found.rounding && found.rounding.digits > 2 && wrong.sub(right).log10() < unitOf(found)) return CUT_SHORT;
  const slip = nearestSlip(found, meant);
  return slip && slip.distance.log10() <= Math.min(-3, unitOf(meant)) + 1.5 ? slip.slip : undefined;
}

/** Right as far as it goes, but with fewer digits than its neighbours. */
export const CUT_SHORT = "cut short";
