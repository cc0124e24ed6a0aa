import { moduleSource } from "../../backends/typescript/module-files.js";
import { loadIntegrator, type MethodLike } from "../../catalog/load.js";
import { sortedBy } from "../../common/arrays.js";
import { InputError, Refusal, refuseOptions } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import type { Progress } from "../../common/progress.js";
import { count, listed, quoted } from "../../common/words.js";
import { familyOf, integratorOf, type Method, roleOf } from "../../families/index.js";
import { checkMethod, refinedMethod } from "../../families/judge.js";
import { parseProblem } from "../../formats/load-problem.js";
import type { Shape } from "../../kernels/shapes.js";
import { DAE_PROBLEMS, PROTHERO_ROBINSON, TEST_PROBLEMS } from "../../problems/test-problems.js";
import type { CheckOptions, CheckResult } from "../../theory/method.js";
import {
  type Convergence,
  halveSteps,
  liftedPrecision,
  measureConvergence,
  trialLifted,
} from "../../verify/convergence.js";
import { loadModule } from "../../verify/load.js";
import { HAMILTONIANS, measureStructure, type StructureKept } from "../../verify/structure.js";
import { integratorParts } from "./integrator-parts.js";
import { integratorModule, type IntegratorParts } from "./module.js";

export const TARGETS = ["typescript", "wasm"] as const;

export interface VerifyOptions extends Pick<CheckOptions, "order" | "onProgress"> {
  /** Tries this shape alone. */
  readonly shape?: Shape;
  /** The back end whose kernel is run. "wasm" is that of ensembles. Default: "typescript". */
  readonly target?: (typeof TARGETS)[number];
}

/** The orders of the differential variables and of the algebraic one. Each is null if it does not settle. */
export interface DaeOrders {
  readonly y: number | null;
  readonly z: number | null;
}

export interface VerifyResult {
  /** What is expected: the order asked for, or claimed, or else found by `check`. */
  readonly order: number;
  /** The lowest of the runs. */
  readonly observedOrder: number;
  readonly passed: boolean;
  readonly runs: readonly (Convergence & { readonly problem: string; readonly shape: Shape })[];
  /** For an implicit method: the order on Prothero and Robinson's problem as λ → −∞. It has no part in `passed`. */
  readonly stiffOrder?: number | null;
  /** Likewise. Each is null if the method cannot be run at that index. */
  readonly daeOrders?: { readonly index1: DaeOrders | null; readonly index2: DaeOrders | null };
  /** For a symplectic method. */
  readonly structure?: StructureKept;
  readonly notes: readonly string[];
}

export const ORDER_SLACK = 0.3;

/** Past this, a step in high precision costs as much as an implicit one. */
const MANY_STAGES = 40;

/** A method, with what it takes to emit it for one test problem after another. */
class Subject {
  readonly method: Method;
  readonly verdict: CheckResult;
  readonly isImplicit: boolean;
  readonly canFuse: boolean;
  /** Of the constants in its kernels. */
  readonly digits: number;

  constructor(method: Method, onProgress?: Progress) {
    this.method = method;
    this.verdict = checkMethod(method, { onProgress });
    const plan = integratorOf(method).kernel({ verdict: this.verdict });
    this.isImplicit = (plan.linearSystems ?? "none") !== "none";
    this.canFuse = plan.canFuse ?? false;
    this.digits = Math.min(this.verdict.digits ?? Infinity, plan.digits ?? Infinity);
  }

  emittedFor(text: string, shape?: Shape, inLanes = false) {
    const problem = parseProblem(text);
    const parts = integratorParts(this.method, { problem, shape, force: true }, this.verdict);
    const source = moduleSource(integratorModule(parts));
    return {
      laneSource: inLanes ? laneSource(parts) : undefined,
      name: problem.name!,
      source,
      reference: problem.variables.map((variable) => variable.reference!),
      floor: 10 ** (1 - this.digits),
    };
  }
}

function laneSource(parts: IntegratorParts): string {
  const module = integratorModule({ ...parts, hasEnsemble: true, isUnthreaded: true });
  if (module.laneObstacle)
    throw new InputError(`there is no kernel in WebAssembly to verify, as ${module.laneObstacle}`);
  return moduleSource(module);
}

/** Emits the method for problems with known solutions, runs that text, and measures its order. */
export function verifyIntegrator(methodLike: MethodLike, options: VerifyOptions = {}): VerifyResult {
  const method = loadIntegrator(methodLike);
  const highestMember = roleOf(method, "integrator")?.highestMember;
  if (highestMember)
    throw new InputError(`${method.name} has no one order to measure; verify ${highestMember}, or a lower member`);
  const { target = "typescript" } = options;
  if (!TARGETS.includes(target))
    throw new InputError(`${quoted(target)} is not a target; choose ${listed(TARGETS, "or")}`);
  if (target === "wasm")
    refuseOptions(options, ["shape"], "does not apply to WebAssembly, whose kernels are always fused");
  const given = new Subject(method, options.onProgress);
  const order = options.order ?? given.method.claims?.order ?? Math.max(1, given.verdict.order);
  const finer = lazy(() => withMoreDigits(given, liftedPrecision(order), options.onProgress));

  let result = measure(given, order, options);
  const notes = given.verdict.holds ? [] : ["the method fails its check: see `check`"];
  // The rounding of the coefficients can hide the errors of small steps, and the order then shows only without it.
  if (!result.runs.every(({ settled }) => settled) && given.verdict.holds && given.digits < liftedPrecision(order)) {
    const coarse = `coefficients good to ${count(given.digits, "digit")} are too coarse to show this order`;
    if (finer() !== given) result = measure(finer(), order, options);
    notes.push(finer() === given ? coarse : `${coarse}, so they were refined to ${liftedPrecision(order)}`);
  }
  if (target === "wasm")
    notes.push(
      result.runs.some(({ precision }) => precision > 16)
        ? "doubles are too coarse to show this order, so it was measured on the TypeScript kernel, with which the one in WebAssembly agrees to rounding"
        : "the kernel ran in WebAssembly's vector lanes",
    );
  const hamiltonians = integratorOf(method).symplecticFor?.(given.verdict);
  const structure =
    hamiltonians &&
    measureStructure(
      loadModule(given.emittedFor(HAMILTONIANS[hamiltonians]).source),
      given.verdict.stages,
      Math.min(given.digits, 12 + 3 * Number(given.verdict.exact)),
    );
  return {
    ...result,
    passed: result.passed && structure?.passed !== false,
    structure,
    ...(given.isImplicit && result.passed && target !== "wasm" && stiffOrders(finer(), order, options.onProgress)),
    notes,
  };
}

function withMoreDigits(subject: Subject, digits: number, onProgress?: Progress): Subject {
  if (subject.digits >= digits || !subject.verdict.holds || !familyOf(subject.method).refine) return subject;
  try {
    return new Subject(refinedMethod(subject.method, digits, onProgress));
  } catch (error) {
    if (error instanceof Refusal) return subject;
    throw error;
  }
}

function measure(subject: Subject, order: number, options: VerifyOptions): Omit<VerifyResult, "notes"> {
  const problems = integratorOf(subject.method).testProblems ?? TEST_PROBLEMS;
  const runs = problems.map(({ text, shape: ownShape }, index) => {
    options.onProgress?.("test problems", index, problems.length);
    const inLanes = options.target === "wasm";
    const wanted = options.shape ?? (inLanes ? "fused" : ownShape);
    const shape = wanted === "fused" && !subject.canFuse ? "unrolled" : wanted;
    const { name, ...emitted } = subject.emittedFor(text, shape, inLanes);
    return {
      problem: name,
      shape,
      ...measureConvergence({
        ...emitted,
        order: Math.max(order, subject.verdict.order),
        isImplicit:
          subject.isImplicit ||
          (subject.verdict.stages > MANY_STAGES && roleOf(subject.method, "tableau") !== subject.method),
        history: subject.verdict.steps,
      }),
    };
  });
  const [{ observedOrder }] = sortedBy(runs, (run) => run.observedOrder);
  return { order, observedOrder, passed: observedOrder >= order - ORDER_SLACK, runs };
}

/** These are always run in high precision, as stiffness and index magnify rounding errors. */
function stiffOrders(
  subject: Subject,
  order: number,
  onProgress?: Progress,
): Pick<VerifyResult, "stiffOrder" | "daeOrders"> {
  const highestIndex = roleOf(subject.method, "integrator")?.massSupport?.()?.highestIndex ?? 0;
  function ordersOn(text: string, components: readonly number[], done: number): (number | null)[] {
    onProgress?.("stiff and algebraic problems", done, DAE_PROBLEMS.length + 1);
    const { source, reference, floor } = subject.emittedFor(text);
    const trial = trialLifted(source, reference, liftedPrecision(order) + (done === 0 ? 15 : 0));
    return components.map((component) => {
      const { rows, observedOrder } = halveSteps(trial, {
        floor: done === 0 ? floor * 1e-9 : floor * 1e3,
        order: order + 1,
        leastSteps: 16,
        mostSteps: 128,
        history: subject.verdict.steps,
        component,
      });
      return rows.length > 2 && Math.abs(observedOrder - rows.at(-2)!.order!) < 0.5 ? observedOrder : null;
    });
  }
  const [index1, index2] = DAE_PROBLEMS.map((text, k): DaeOrders | null => {
    if (k >= highestIndex) return null;
    const [y, z] = ordersOn(text, [1, 2], k + 1);
    return { y, z };
  });
  return { stiffOrder: ordersOn(PROTHERO_ROBINSON, [0], 0)[0], daeOrders: { index1, index2 } };
}
