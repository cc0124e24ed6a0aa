// The low-storage shape: no slope is kept. Each goes at once into the few sums that the later stages need.
import { maximum, range } from "../../../common/arrays.js";
import { count } from "../../../common/words.js";
import type { CheckResult } from "../../../theory/method.js";
import { allValues } from "../../../theory/one-step/tableau.js";
import { precisionOf } from "../../../theory/precision.js";
import { exactNumbers, roundedNumbers, type Numbers } from "../extension/weight-space.js";
import type { RungeKutta } from "../method.js";
import { registerPlan, type Update } from "../registers.js";
import { arraySum, pointParameters, readsOfAll } from "../../../kernels/array-sum.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { incrementCode, sumCode, type KernelPlan } from "../../../kernels/kernel-plan.js";
import { FROM, H, T, TO } from "../../../backends/typescript/names.js";
import { assign, declare, prune } from "../../../backends/typescript/statements.js";
import type { Scheme } from "./scheme.js";

/** The plain shape is as good unless this many arrays are saved. */
const LEAST_SAVING = 3;
/** A tableau of more stages takes long to reduce, and none in use has low rank. */
const MOST_REDUCED_STAGES = 64;

interface Product {
  /** Absent for 1. */
  readonly factor: Code | undefined;
  /** The stage's value less the state, h times its slope, or a register. */
  readonly operand: "stage" | "slope" | number;
}

export interface LowStoragePlan {
  /** For each stage: the next one's increment, and then the new value of each register. */
  readonly sums: readonly (readonly (readonly Product[])[])[];
  readonly count: number;
  readonly isWorthwhile: boolean;
}

/** Nothing, for a method whose last stage is its result or that has an interpolant, as those need the slopes. */
export function lowStoragePlan(
  method: RungeKutta,
  { digits, exact }: CheckResult,
  scheme: Scheme,
): LowStoragePlan | undefined {
  const { A, b, bHat, dense } = method;
  if (scheme.endsOnLastStage || dense || b.length > MOST_REDUCED_STAGES) return undefined;
  function planIn<T>({ field, lift, write }: Numbers<T>): LowStoragePlan | undefined {
    const difference = scheme.error ? [b.map((weight, j) => field.sub(lift(weight), lift(bHat![j])))] : [];
    const passes = registerPlan(field, [...[...A.slice(1), b].map((row) => row.map(lift)), ...difference]);
    if (!passes) return undefined;
    const productsOf = ({ stage, registers, slope }: Update<T>, stem: string) =>
      [["stage", stage] as const, ...registers.entries(), ["slope", slope] as const].flatMap(
        ([operand, value]): Product[] => {
          const name = stem + (typeof operand === "number" ? `R${operand + 1}` : operand === "stage" ? "Y" : "K");
          if (field.isZero(value)) return [];
          return [
            {
              operand,
              factor: field.isZero(field.sub(value, field.one)) ? undefined : scheme.constants.add(name, write(value)),
            },
          ];
        },
      );
    const registerCount = maximum(passes.map(({ registers }) => registers.length));
    return {
      sums: passes.map(({ next, registers }, i) =>
        [next, ...registers].map((update, r) => productsOf(update, r === 0 ? `next${i + 1}` : `keep${i + 1}_${r}`)),
      ),
      count: registerCount,
      isWorthwhile: b.length - 1 - registerCount >= LEAST_SAVING,
    };
  }
  const { digits: written = Infinity } = precisionOf(allValues(method));
  // What is dropped as rounding must be no more than the tableau's own, or than that of a double.
  const noise = Math.min(written - 1, 24);
  return written === Infinity || (exact && written < 6)
    ? planIn(exactNumbers)
    : planIn(roundedNumbers(2 * Math.min(noise, (digits ?? Infinity) + 2), 24));
}

export function lowStorageKernel(scheme: Scheme, { sums, count: registerCount }: LowStoragePlan): KernelPlan {
  const [Y, STAGE, SLOPE, NEXT] = ["y", "stage", "k", "next"].map(identifier);
  const register = (r: number) => identifier(`register${r + 1}`);
  // The result's array is free until the last pass, and so is that of the error.
  const homes = [...(scheme.error ? [identifier("error")] : []), code`${TO}.y`];
  const passes = sums.map(([next, ...kept], n) => {
    const isLast = n === sums.length - 1;
    const products = (terms: readonly Product[], i: Code | number) =>
      terms.map(({ factor, operand }) => {
        const value =
          typeof operand === "number"
            ? code`${register(operand)}[${i}]`
            : operand === "stage"
              ? code`(${STAGE}[${i}] - ${Y}[${i}])`
              : code`${H} * ${SLOPE}[${i}]`;
        return factor ? code`${factor} * ${value}` : value;
      });
    const local = (r: number) => identifier(`sum${r + 1}`);
    const sum = arraySum({
      declarations: [
        declare(T, code`${FROM}.t`),
        declare(H, code`${TO}.t - ${T}`),
        declare(Y, code`${FROM}.y`),
        declare(STAGE, code`this.point.y`),
        declare(SLOPE, n === 0 ? code`${FROM}.dy` : code`this.point.dy`),
        declare(NEXT, isLast ? code`${TO}.y` : STAGE),
        ...range(0, registerCount).map((r) => declare(register(r), homes[r] ?? code`this.${register(r)}`)),
      ],
      body: (i) => [
        ...kept.map((terms, r) => declare(local(r), sumCode(products(terms, i)))),
        assign(code`${NEXT}[${i}]`, incrementCode(code`${Y}[${i}]`, products(next, i))),
        ...kept.map((_, r) => assign(code`${register(r)}[${i}]`, local(r))),
      ],
      length: code`${Y}.length`,
      after: isLast
        ? []
        : [
            assign(code`this.point.t`, scheme.stages[n + 1].time(code`${TO}.t`)),
            { code: code`this.derivative(this.point);` },
          ],
    });
    return { number: `${n + 1}`, ...sum, ...pointParameters(sum.reads) };
  });
  const own = range(homes.length, Math.max(homes.length, registerCount)).map((r) => register(r).text);
  return {
    template: "explicit-registers",
    construction: "new ExplicitKernel(context)",
    canFuse: true,
    runsLean: true,
    view: { passes, registers: own, hasEstimate: scheme.error !== undefined },
    constants: prune(scheme.constants.declarations, readsOfAll(passes)),
    estimateOrder: scheme.estimateOrder,
    remarks: [
      `Shape: low-storage. A step takes ${count(sums.length, "evaluation")}, in ${2 + own.length} arrays of its own in place of ${sums.length}.`,
      ...scheme.remarks,
    ],
  };
}
