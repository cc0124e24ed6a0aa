// On q′ = f(p), p′ = g(q), most symplectic methods in use only move the momenta and the positions in turn.
import type { Coefficient } from "../../algebra/coefficient.js";
import { equal } from "../../algebra/field.js";
import { surds } from "../../algebra/surd.js";
import { range } from "../../common/arrays.js";
import { bisected } from "../../theory/stability/response.js";
import { diagonalBlocks } from "../../theory/one-step/embedding.js";
import { sumOfCoefficients } from "../../theory/one-step/tableau.js";
import { twoPartEmbedding, type Partitioned } from "./method.js";

/** A kick, and then a drift and a kick in turn. So there is one kick more. Kicks may be zero. */
export interface KicksAndDrifts {
  readonly kicks: readonly Coefficient[];
  readonly drifts: readonly Coefficient[];
}

/** Nothing, unless each stage stands where the moves so far have led. */
export function kicksAndDrifts(method: Partitioned): KicksAndDrifts | undefined {
  const parts = diagonalBlocks(twoPartEmbedding.tableauOf(method), 2);
  const stages = range(0, parts[0].b.length);
  const moved = parts.map(({ b }) => new Set(stages.filter((i) => surds.isZero(b[i].value))));
  // Part 0 moves by the velocity at part 1's stage, and the other way round.
  const move = (own: number) => {
    const { A, b } = parts[1 - own];
    const isReady = (i: number) =>
      stages.every((j) => equal(surds, A[i][j].value, moved[1 - own].has(j) ? b[j].value : surds.zero));
    const ready = stages.filter((i) => !moved[own].has(i) && isReady(i));
    for (const i of ready) moved[own].add(i);
    return ready.map((i) => parts[own].b[i]);
  };
  const [kicks, drifts] = [[sumOfCoefficients(move(1))], [] as Coefficient[]];
  for (let next = move(0); next.length > 0; next = move(0)) {
    drifts.push(sumOfCoefficients(next));
    kicks.push(sumOfCoefficients(move(1)));
  }
  return drifts.length > 0 && moved.every(({ size }) => size === stages.length) ? { kicks, drifts } : undefined;
}

/** The step's matrix on q′ = p, p′ = −q has determinant 1, and is stable while its trace is between −2 and 2. */
export function oscillatorInterval(traceAt: (h: number) => number): number {
  const isUnstable = (h: number) => !(Math.abs(traceAt(h)) <= 2 + 1e-11);
  const first = range(1, 4001).find((k) => isUnstable(k / 200));
  return first === undefined ? Infinity : bisected((first - 1) / 200, first / 200, isUnstable);
}

export function splittingTrace({ kicks, drifts }: KicksAndDrifts): (h: number) => number {
  const [b, a] = [kicks, drifts].map((row) => row.map(({ value }) => surds.toNumber(value)));
  const after = (h: number, q: number, p: number) => {
    b.forEach((kick, k) => (q += h * (a[k] ?? 0) * (p -= h * kick * q)));
    return [q, p];
  };
  return (h) => after(h, 1, 0)[0] + after(h, 0, 1)[1];
}
