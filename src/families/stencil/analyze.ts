import { complexDoubles, type Complex } from "../../algebra/complex.js";
import { power, sum } from "../../algebra/field.js";
import { formatSum } from "../../algebra/fractions.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { tabulate } from "../../common/arrays.js";
import { accuracyOf } from "./accuracy.js";
import { AXES, gathered, type Stencil, type Tap } from "./method.js";

export interface StencilProperties {
  /** What it multiplies exp(i·θ·x) by, for unit spacing. */
  readonly symbol: string;
  /** In one dimension: [θ, re, im] of the wavenumber on which the operator does what the stencil does on θ. */
  readonly modifiedWavenumber: readonly (readonly number[])[] | null;
  /** Whether it, or its negative, has a positive centre that is at least the sum of the others, which are negative. */
  readonly mMatrix: boolean | null;
}

const WAVENUMBER_POINTS = 64;

export function symbolOf({ field, dimension }: Pick<Stencil, "field" | "dimension">, taps: readonly Tap[]): string {
  const isBehind = ({ offset }: Tap) =>
    field.format(offset.find((x) => !field.isZero(x)) ?? field.zero).startsWith("-");
  const folded = (sign: (weight: Tap["weight"]) => Tap["weight"]) =>
    gathered(
      field,
      taps.map((tap) => (isBehind(tap) ? { offset: tap.offset.map(field.neg), weight: sign(tap.weight) } : tap)),
    );
  const angle = ({ offset }: Tap) =>
    formatSum(
      offset.flatMap((x, axis) =>
        field.isZero(x) ? [] : field.formatMultiple(x, dimension > 1 ? `θ${AXES[axis]}` : "θ"),
      ),
    );
  const even = folded((weight) => weight).map((tap) =>
    angle(tap) ? field.formatMultiple(tap.weight, `cos(${angle(tap)})`) : field.format(tap.weight),
  );
  const odd = folded(field.neg).flatMap((tap) =>
    angle(tap) ? field.formatMultiple(tap.weight, `i*sin(${angle(tap)})`) : [],
  );
  return formatSum([...even, ...odd]) || "0";
}

function modifiedWavenumber(stencil: Stencil): number[][] | null {
  const { field, dimension, taps, rhs, parts } = stencil;
  const [{ scaling, terms }] = accuracyOf(stencil).functionals;
  const number = (x: Tap["weight"]) => (field.constantOf(x) ? surds.toNumber(field.constantOf(x)!) : NaN);
  if (dimension > 1 || parts || scaling === 0 || field.names.length > 0) return null;
  const response = (own: readonly Tap[], theta: number): Complex<number> =>
    sum(
      complexDoubles,
      own.map(({ offset: [x], weight }) => ({
        re: number(weight) * Math.cos(number(x) * theta),
        im: number(weight) * Math.sin(number(x) * theta),
      })),
    );
  const unit = complexDoubles.mul(power(complexDoubles, { re: 0, im: 1 }, scaling), {
    re: number(terms[0].coefficient),
    im: 0,
  });
  return tabulate(WAVENUMBER_POINTS + 1, (k) => {
    const theta = (Math.PI * k) / WAVENUMBER_POINTS;
    const { re, im } = complexDoubles.div(
      response(taps, theta),
      complexDoubles.mul(unit, rhs ? response(rhs, theta) : complexDoubles.one),
    );
    const [size, phase] = [k === 0 ? 0 : Math.hypot(re, im) ** (1 / scaling), Math.atan2(im, re) / scaling];
    return [theta, size * Math.cos(phase), size * Math.sin(phase)];
  });
}

function yieldsMMatrix({ field, taps }: Stencil): boolean | null {
  const weights = taps.map(({ weight }) => field.constantOf(weight));
  if (weights.includes(undefined)) return null;
  const centre = taps.findIndex(({ offset }) => offset.every(field.isZero));
  const signs = (weights as Surd[]).map((weight) => surds.sign(weight));
  return (
    centre >= 0 &&
    signs.every((sign, k) => k === centre || sign !== signs[centre]) &&
    surds.sign(sum(surds, weights as Surd[])) !== -signs[centre]
  );
}

export function analyzeStencil(stencil: Stencil): StencilProperties {
  const own = symbolOf(stencil, stencil.taps);
  return {
    symbol: stencil.rhs ? `(${own})/(${symbolOf(stencil, stencil.rhs)})` : own,
    modifiedWavenumber: modifiedWavenumber(stencil),
    mMatrix: yieldsMMatrix(stencil),
  };
}
