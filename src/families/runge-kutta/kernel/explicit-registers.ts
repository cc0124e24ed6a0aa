// The low-storage shape: no slope is kept. Each goes at once into the few sums that the later stages need.
import { maximum, range } from "../../../common/arrays.js";
import { count } from "../../../common/words.js";
import { routine } from "../../../ir/builder.js";
import { DOUBLES, incremented, sumOf, type Value } from "../../../ir/nodes.js";
import { ERROR, FROM, intervalOf, POINT, THIS, TO } from "../../../kernels/contract.js";
import type { KernelPlan } from "../../../kernels/kernel-plan.js";
import { onArrays } from "../../../kernels/shapes.js";
import type { CheckResult } from "../../../theory/method.js";
import { allValues } from "../../../theory/one-step/tableau.js";
import { precisionOf } from "../../../theory/precision.js";
import { exactNumbers, type Numbers, roundedNumbers } from "../extension/weight-space.js";
import type { RungeKutta } from "../method.js";
import { registerPlan, type Update } from "../registers.js";
import type { Scheme } from "./scheme.js";

/** The plain shape is as good unless this many arrays are saved. */
const LEAST_SAVING = 3;
/** A tableau of more stages takes long to reduce, and none in use has low rank. */
const MOST_REDUCED_STAGES = 64;

interface Product {
  /** Absent for 1. */
  readonly factor: Value | undefined;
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
  // The result's array is free until the last pass, and so is that of the error.
  const borrowed = [...(scheme.error ? [ERROR] : []), TO.field("y")];
  const own = range(borrowed.length, Math.max(borrowed.length, registerCount)).map((r) => `register${r + 1}`);
  const step = routine("step", [FROM, TO, ...(scheme.error ? [ERROR] : [])], (b) => {
    const interval = intervalOf(b);
    const point = THIS.field("point", POINT);
    const [y, stage, result] = [
      b.let("y", FROM.field("y")),
      b.let("stage", point.field("y")),
      b.let("result", TO.field("y")),
    ];
    const slopes = [FROM, point].map((holder) => b.let("k", holder.field("dy")));
    const registers = range(0, registerCount).map((r) =>
      b.let(`register${r + 1}`, borrowed[r] ?? THIS.field(`register${r + 1}`, DOUBLES)),
    );
    sums.forEach(([next, ...kept], n) => {
      const isLast = n === sums.length - 1;
      b.heading(`Stage ${n + 1}`, `pass${n + 1}`);
      b.each(0, y.length, (i) => {
        const products = (terms: readonly Product[]) =>
          terms.map(({ factor, operand }) => {
            if (operand === "slope") return interval.h.scaled(factor ?? 1).times(slopes[Math.min(n, 1)].at(i));
            return (operand === "stage" ? stage.at(i).minus(y.at(i)) : registers[operand].at(i)).scaled(factor ?? 1);
          });
        const updates = kept.map((terms, r) => b.let(`sum${r + 1}`, sumOf(products(terms))));
        b.set((isLast ? result : stage).at(i), incremented(y.at(i), products(next)));
        updates.forEach((update, r) => b.set(registers[r].at(i), update));
      });
      if (isLast) return;
      b.set(point.field("t"), scheme.stages[n + 1].time(interval, TO.field("t")));
      b.call(THIS.field("derivative"), [point]);
    });
  });
  const methods = onArrays(step);
  return {
    template: "explicit-registers",
    construction: "new ExplicitKernel(context)",
    canFuse: true,
    runsLean: true,
    view: { methods, registers: own },
    constants: scheme.constants.readBy(methods),
    estimateOrder: scheme.estimateOrder,
    remarks: [
      `Shape: low-storage. A step takes ${count(sums.length, "evaluation")}, in ${2 + own.length} arrays of its own in place of ${sums.length}.`,
      ...scheme.remarks,
    ],
  };
}
