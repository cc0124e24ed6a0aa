// Short polynomials for smooth functions, by Lanczos's economisation of their series. It is nearly as good as the best
// approximation, and all in fractions, so its bound is a sum of exact terms.

import { rationals } from "./field.js";
import { type Polynomial, polynomials } from "./polynomial.js";
import { Rational } from "./rational.js";

/**
 * Drops the highest terms of a polynomial in Chebyshev's basis on [low, high], for as long as the polynomial moves by no
 * more than `tolerance` there.
 */
export function economised(
  series: Polynomial<Rational>,
  low: Rational,
  high: Rational,
  tolerance: Rational,
): Polynomial<Rational> {
  const ring = polynomials(rationals);
  const width = high.sub(low);
  const argument = [high.add(low).neg().div(width), Rational.of(2).div(width)];
  const chebyshev = [ring.one, argument];
  while (chebyshev.length < series.length)
    chebyshev.push(ring.sub(ring.mul(ring.add(argument, argument), chebyshev.at(-1)!), chebyshev.at(-2)!));

  let [rest, moved] = [series, Rational.ZERO];
  while (rest.length > 1) {
    const highest = chebyshev[rest.length - 1];
    const share = rest.at(-1)!.div(highest.at(-1)!);
    moved = moved.add(share.abs());
    if (moved.compare(tolerance) > 0) break;
    rest = ring.sub(rest, ring.mul([share], highest));
  }
  return rest;
}
