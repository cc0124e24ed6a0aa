import { integratorSource } from "../codegen/integrator-module.js";
import type { Shape } from "../codegen/kernel-plan.js";
import { sortedBy } from "../common/arrays.js";
import { Refusal } from "../common/errors.js";
import type { CheckOptions, CheckResult } from "../methods/method.js";
import { measureConvergence, type Convergence } from "../verify/convergence.js";
import { TEST_PROBLEMS } from "../verify/test-problems.js";
import { check } from "./checks.js";
import { integratorParts } from "./emit.js";
import { operationOf, type Method } from "./families.js";
import { loadMethod, type MethodLike } from "./methods.js";
import { parseProblem } from "./problems.js";

export interface VerifyOptions extends Pick<CheckOptions, "order" | "onProgress"> {
  /** Tries this shape alone. */
  readonly shape?: Shape;
}

export interface VerifyResult {
  /** What is expected: the order asked for, or claimed, or else found by `check`. */
  readonly order: number;
  /** The lowest of the runs. */
  readonly observedOrder: number;
  readonly passed: boolean;
  readonly runs: readonly (Convergence & { readonly problem: string; readonly shape: Shape })[];
  readonly notes: readonly string[];
}

const ORDER_SLACK = 0.3;

/** Emits the method for problems with known solutions, runs that text, and measures its order. */
export function verify(methodLike: MethodLike, options: VerifyOptions = {}): VerifyResult {
  const method = loadMethod(methodLike);
  const verdict = check(method, { onProgress: options.onProgress });
  const order = options.order ?? method.claims?.order ?? Math.max(1, verdict.order);
  const result = measure(method, verdict, order, options);
  const isClear = result.runs.every(
    ({ settled, observedOrder }) => settled && observedOrder < verdict.order + ORDER_SLACK,
  );
  const neededDigits = 20 + 4 * order;
  if (isClear || !verdict.holds || (verdict.digits ?? Infinity) >= neededDigits) return result;

  // The rounding of the coefficients hides the errors of small steps, so the order shows only without it.
  try {
    const refined = operationOf(method, "refine")(method, neededDigits, options.onProgress);
    const reason = `coefficients good to ${verdict.digits} digits are too coarse to show this order`;
    return {
      ...measure(refined, check(refined), order, options),
      notes: [`${reason}, so they were ${refined.notes?.join("; ")}`],
    };
  } catch (error) {
    if (error instanceof Refusal)
      return { ...result, notes: ["the coefficients have too few digits for a clear measurement"] };
    throw error;
  }
}

function measure(method: Method, verdict: CheckResult, order: number, options: VerifyOptions): VerifyResult {
  const runs = TEST_PROBLEMS.map(({ text, shape: ownShape }, index) => {
    options.onProgress?.("test problems", index, TEST_PROBLEMS.length);
    const shape = options.shape ?? ownShape;
    const problem = parseProblem(text);
    const source = integratorSource(integratorParts(method, { problem, shape, force: true }, verdict));
    const reference = problem.variables.map((variable) => variable.reference!);
    const floor = verdict.digits === null ? 0 : 10 ** (1 - verdict.digits);
    return { problem: problem.name!, shape, ...measureConvergence({ source, reference, floor, order }) };
  });
  const [{ observedOrder }] = sortedBy(runs, (run) => run.observedOrder);
  return { order, observedOrder, passed: observedOrder >= order - ORDER_SLACK, runs, notes: [] };
}
