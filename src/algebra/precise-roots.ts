import { tabulate } from "../common/arrays.js";
import { complexes, improveRoots, type Complex } from "./complex.js";
import { bitsForDigits, fixedPoint } from "./field.js";
import { Rational } from "./rational.js";

/** All complex roots of a polynomial that has none at zero. Simple ones are good to about `digits` digits. */
export function preciseRoots(polynomial: readonly Rational[], digits: number): Complex<Rational>[] {
  const degree = polynomial.length - 1;
  if (degree === 0) return [];
  const field = fixedPoint(bitsForDigits(digits + 10 + 3 * degree));
  const complex = complexes(field);
  // In this unit the roots lie around the unit circle, as fixed point needs.
  const unit = Rational.fromNumber(10 ** (polynomial[0].div(polynomial[degree]).log10() / degree));
  const scaled = polynomial.map((coefficient, k) => complex.from(coefficient.div(polynomial[0]).mul(unit.pow(k))));
  const roots = tabulate(degree, (k) => {
    const angle = (2 * Math.PI * k) / degree + 0.4;
    const [re, im] = [Math.cos(angle), Math.sin(angle)].map((part) => field.from(Rational.fromNumber(part)));
    return { re, im };
  });
  const negligible = field.from(Rational.powerOfTen(-digits));
  const isNegligible = ({ re, im }: Complex<bigint>) => re * re + im * im < negligible * negligible;
  for (let sweep = 0; sweep < 100 + 10 * degree; sweep++) {
    const before = [...roots];
    improveRoots(complex, scaled, roots);
    if (roots.every((root, k) => isNegligible(complex.sub(root, before[k])))) break;
  }
  const exactly = (part: bigint) => field.approximate(part, 0).mul(unit);
  return roots.map(({ re, im }) => ({ re: exactly(re), im: exactly(im) }));
}
