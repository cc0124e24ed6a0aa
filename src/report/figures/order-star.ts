import { complexDoubles, complexRoots, modulus, type Complex } from "../../algebra/complex.js";
import { factorial } from "../../algebra/integers.js";
import { evaluate } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { tabulate } from "../../common/arrays.js";
import { rationalOf } from "../../domains/grid/stability.js";
import { real, scaledBy } from "../../theory/stability/response.js";
import { beyond, planeIn, REGION_SAMPLES, type Figure, sampled } from "../figure.js";
import { type Scene } from "../subject.js";

/** Below this, log|R(z)| − Re z is mostly rounding. */
const NEAR_AGREEMENT = 1e-8;

/** Re (R(z)/exp z − 1) from the series of P − Q·exp, whose first terms vanish exactly. */
function excessBySeries(P: readonly Rational[], Q: readonly Rational[], order: number): (z: Complex<number>) => number {
  const series = tabulate(2 * Math.max(order, P.length) + 40, (k) =>
    real(
      k <= order
        ? 0
        : Q.slice(0, k + 1)
            .reduce((rest, q, j) => rest.sub(q.div(Rational.of(factorial(k - j)))), P[k] ?? Rational.ZERO)
            .toNumber(),
    ),
  );
  const below = Q.map((q) => real(q.toNumber()));
  return (z) => {
    const exponential = scaledBy({ re: Math.cos(z.im), im: Math.sin(z.im) }, Math.exp(z.re));
    return complexDoubles.div(
      evaluate(complexDoubles, series, z),
      complexDoubles.mul(evaluate(complexDoubles, below, z), exponential),
    ).re;
  };
}

export function orderStars({ subjects, box }: Scene): Figure[] {
  return subjects.flatMap(({ name, colour, analysis, response }): Figure[] => {
    if (!analysis?.stabilityFunction || !response()) return [];
    const { order, stabilityFunction } = analysis;
    const [P, Q] = [stabilityFunction.numerator, stabilityFunction.denominator].map((p) => p.map(rationalOf));
    // The fingers end just beyond the zeros and the poles, but for a few that lie far out.
    const sizes = [P, Q]
      .flatMap((p) => (p.length > 1 ? complexRoots(p.map((x) => x.toNumber())).map(modulus) : []))
      .sort((a, b) => a - b);
    const reach = Math.min(6 + 3 * order, Math.max(2, 1.8 * (sizes[Math.floor(0.7 * sizes.length)] || 0)));
    const plane = planeIn(box ?? [-reach, reach, -reach, reach]);
    const bySeries = excessBySeries(P, Q, order);
    // Near the origin the difference is as small as z^(p+1), and its root is what a grid can follow.
    const excess = (re: number, im: number) => {
      const logarithm = Math.log(response()!.growth({ re, im })) - re;
      const isNear = Math.abs(logarithm) < NEAR_AGREEMENT && Math.hypot(re, im) < order;
      const scaled =
        (isNear ? bySeries({ re, im }) : logarithm) / Math.min(1, Math.hypot(re, im) / reach) ** (order + 1);
      return Math.max(-1e3, Math.min(1e3, scaled)) || -1e-9;
    };
    return [
      {
        title: `Order star of ${name}`,
        caption: "Shaded where |R(z)| > |exp z|. If R has order p, p + 1 shaded sectors meet at the origin.",
        ...plane,
        regions: [
          {
            label: name,
            colour,
            samples: sampled(beyond(plane.x.domain), beyond(plane.y.domain), REGION_SAMPLES, REGION_SAMPLES, excess),
          },
        ],
      },
    ];
  });
}
