// The unrolled and looped shapes: stages live in arrays, and the right-hand side is a call.
import { code, identifier, type Code } from "../code.js";
import { incrementCode, sumCode } from "../kernel-plan.js";
import { assign } from "../statements.js";
import { arraySum, type ArraySumRequest } from "./array-sums.js";
import type { Scheme } from "./scheme.js";

/** `evaluated` lists the stages after the first. Without a `size`, the sums are loops. */
export function arraysView(scheme: Scheme, size: number | undefined, evaluated: readonly number[]) {
  const last = scheme.endsOnLastStage ? scheme.stages.length - 1 : -1;
  const pointOf = (i: number): Code =>
    i === 0 ? code`from` : i === last ? code`to` : code`this.${identifier(`point${i + 1}`)}`;
  const sumOf = (request: ArraySumRequest) => arraySum(scheme, (i) => code`${pointOf(i)}.dy`, size, request);

  const stages = evaluated
    .filter((i) => i !== last)
    .map((i) => {
      const { terms, time } = scheme.stages[i];
      const sum = sumOf({
        target: { name: "stage", array: code`${pointOf(i)}.y` },
        terms,
        combine: (old, products) => sumCode([old, ...products]),
        after: [assign(code`${pointOf(i)}.t`, time(code`to.t`)), { code: code`this.derivative(${pointOf(i)});` }],
      });
      return { number: `${i + 1}`, usesTo: `${sum.before}${sum.after}`.includes("to.t"), ...sum };
    });
  const reuse = [{ code: code`this.derivative(to);` }, assign(code`to.hasDerivative`, code`true`)];
  const result = sumOf({
    target: { name: "yNew", array: code`to.y` },
    terms: scheme.result,
    combine: incrementCode,
    after: last < 0 ? [] : reuse,
  });
  const target = { name: "error", array: code`error` };
  const estimate = scheme.error && sumOf({ target, terms: scheme.error, combine: (_, products) => sumCode(products) });
  const sums = [...stages, result, ...(estimate ? [estimate] : [])];
  return { stages, result, estimate: estimate ?? false, reads: new Set(sums.flatMap(({ reads }) => [...reads])) };
}
