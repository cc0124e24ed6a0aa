// Runge-Kutta-Chebyshev methods (van der Houwen and Sommeijer, 1980). Stage j has the stability polynomial
// aⱼ + bⱼ·Tⱼ(w₀ + w₁z), and Chebyshev's recurrence gives each stage from the two before it:
// Yⱼ = (1 − μⱼ − νⱼ)·y + μⱼ·Yⱼ₋₁ + νⱼ·Yⱼ₋₂ + h·μ̃ⱼ·Fⱼ₋₁ + h·γ̃ⱼ·F₀.
import { exactCoefficient } from "../../algebra/coefficient.js";
import { complexDoubles, type Complex } from "../../algebra/complex.js";
import { Rational } from "../../algebra/rational.js";
import { range, tabulate } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { chebyshevReach, chebyshevRecurrence, RECURRENCE_WIDTH } from "../../runtime/structured/chebyshev.js";
import { bisected, real, scaledBy } from "../../theory/stability/response.js";
import type { MethodHeader } from "../../theory/method.js";
import { mapTableau, type Tableau } from "../../theory/one-step/tableau.js";
import type { RungeKutta } from "../runge-kutta/method.js";

export interface Chebyshev extends MethodHeader {
  readonly kind: "chebyshev";
  /** Absent if each step chooses them from the spectral radius. */
  readonly stages?: number;
  readonly order: 1 | 2;
  /** ε of w₀ = 1 + ε/s². */
  readonly damping: Rational;
}

/** Up to here a method is also given as a tableau, and emitted with its constants derived in fractions. */
export const MOST_TABLEAU_STAGES = 40;

export function chebyshevMethod(
  stages: number | undefined,
  order = 2,
  damping = order === 1 ? Rational.of(1, 20) : Rational.of(2, 13),
): Chebyshev {
  if (order !== 1 && order !== 2) throw new InputError(`the order must be 1 or 2, not ${order}`);
  if (stages !== undefined) checkWhole("the number of stages", stages, limits.chebyshevStages, order);
  if (damping.sign < 0 || damping.toNumber() > 100)
    throw new InputError(`the damping must be from 0 to 100, not ${damping.toString()}`);
  const name = `rkc:${stages === undefined ? "" : `${stages},`}order=${order},damping=${damping.toString()}`;
  return {
    kind: "chebyshev",
    name,
    source: "van der Houwen and Sommeijer, 1980; Sommeijer, Shampine and Verwer, 1997",
    claims: { order },
    stages,
    order,
    damping,
  };
}

/** For each stage from the first: μ, ν, μ̃, γ̃ and its node. */
export function exactRecurrence({ order, damping }: Chebyshev, stages: number): Rational[][] {
  const { ZERO, ONE } = Rational;
  const w0 = ONE.add(damping.div(Rational.of(stages * stages)));
  const twice = (x: Rational) => x.add(x);
  // Tⱼ and its first two derivatives at w₀.
  const T = [
    [ONE, ZERO, ZERO],
    [w0, ONE, ZERO],
  ];
  for (let j = 2; j <= Math.max(2, stages); j++)
    T.push(
      [0, 1, 2].map((k) =>
        twice(w0.mul(T[j - 1][k]).add(k > 0 ? T[j - 1][k - 1].mul(Rational.of(k)) : ZERO)).sub(T[j - 2][k]),
      ),
    );
  const w1 = T[stages][order - 1].div(T[stages][order]);
  const b = T.map(([value], j) =>
    order === 1 ? value.inverse() : T[Math.max(2, j)][2].div(T[Math.max(2, j)][1].pow(2)),
  );
  return range(1, stages + 1).map((j) => {
    const node = w1.mul(b[j]).mul(T[j][1]);
    if (j === 1) return [ONE, ZERO, node, ZERO, node];
    const ratio = twice(b[j].div(b[j - 1]));
    return [
      ratio.mul(w0),
      b[j].div(b[j - 2]).neg(),
      ratio.mul(w1),
      ratio.mul(w1).mul(b[j - 1].mul(T[j - 1][0]).sub(ONE)),
      node,
    ];
  });
}

/** Nothing, for many stages or a varying number. */
export function chebyshevTableau(method: Chebyshev): RungeKutta | undefined {
  const { stages = Infinity, name, source, claims } = method;
  if (stages > MOST_TABLEAU_STAGES) return undefined;
  const rows = [tabulate(stages, () => Rational.ZERO)];
  exactRecurrence(method, stages).forEach(([mu, nu, slope, first], j) => {
    const row = rows[j].map((entry, k) => entry.mul(mu).add(j > 0 ? rows[j - 1][k].mul(nu) : Rational.ZERO));
    [row[j], row[0]] = j === 0 ? [slope, slope] : [slope, row[0].add(first)];
    rows.push(row);
  });
  const tableau: Tableau<Rational> = { A: rows.slice(0, -1), b: rows[stages] };
  return { kind: "runge-kutta", name, source, claims, ...mapTableau(tableau, (value) => exactCoefficient(value)) };
}

/** R(z) by the recurrence, which is stable where its powers of z are not. */
export function chebyshevResponse(recurrence: Float64Array): (z: Complex<number>) => Complex<number> {
  const { add, mul } = complexDoubles;
  return (z) => {
    let [older, old] = [real(1), real(1)];
    for (let k = 0; k < recurrence.length; k += RECURRENCE_WIDTH) {
      const [mu, nu, slope, first] = recurrence.subarray(k);
      [older, old] = [
        old,
        [
          real(1 - mu - nu),
          scaledBy(old, mu),
          scaledBy(older, nu),
          scaledBy(mul(z, old), slope),
          scaledBy(z, first),
        ].reduce(add),
      ];
    }
    return old;
  };
}

/** In doubles. The polynomial leaves the unit interval soon after w₀ + w₁z has passed −1. */
export function chebyshevInterval({ order, damping }: Chebyshev, stages: number): number {
  const response = chebyshevResponse(chebyshevRecurrence(stages, order, damping.toNumber()));
  const reach = chebyshevReach(stages, order, damping.toNumber());
  return bisected(reach, 2 * reach + 2, (x) => !(Math.abs(response(real(-x)).re) <= 1 + 1e-12));
}
