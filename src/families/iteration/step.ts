// The algebra of linear iterations x ← x + B·(b − A·x), with every parameter known. Symmetry follows from their form.
import { isDeepStrictEqual } from "node:util";
import { tabulate } from "../../common/arrays.js";

export interface SweepStep {
  readonly kind: "sweep";
  readonly omega: number;
  readonly isColoured: boolean;
  readonly isBackward: boolean;
  /** The axes along which unknowns are solved for together. */
  readonly block: readonly number[];
}

export interface CycleStep {
  readonly kind: "cycle";
  readonly cycle: "V" | "W" | "F";
  readonly before: Step;
  readonly after: Step;
  readonly levels: number;
  /** "operator" is Galerkin's product with an interpolation that follows the coefficients. */
  readonly coarse: "rediscretised" | "galerkin" | "operator";
  readonly isSelective: boolean;
  /** If rediscretised, the intervals of each grid. */
  readonly grids?: readonly (readonly number[])[];
}

export type Step =
  | { readonly kind: "richardson" | "jacobi"; readonly omega: number }
  | SweepStep
  | { readonly kind: "kaczmarz"; readonly omega: number; readonly isBackward: boolean }
  | { readonly kind: "incomplete"; readonly moved: number }
  | { readonly kind: "adi"; readonly shifts: readonly number[] }
  | { readonly kind: "product"; readonly steps: readonly Step[] }
  | { readonly kind: "damped"; readonly step: Step; readonly omega: number }
  | {
      readonly kind: "polynomial";
      readonly step: Step;
      readonly low: number;
      readonly high: number;
      readonly degree: number;
    }
  | CycleStep;

export const KRYLOV_METHODS = [
  "steepest-descent",
  "cg",
  "cr",
  "minres",
  "gmres",
  "gcr",
  "bicg",
  "cgs",
  "bicgstab",
  "lsqr",
] as const;

/** "accelerated" is CG if the matrix turns out to be symmetric, and otherwise GMRES. */
export type KrylovName = (typeof KRYLOV_METHODS)[number] | "accelerated";

export type Solver =
  | { readonly kind: "stationary"; readonly step: Step; readonly isNested?: boolean }
  | { readonly kind: "chebyshev"; readonly step: Step; readonly low: number; readonly high: number }
  | { readonly kind: "krylov"; readonly name: KrylovName; readonly restart: number; readonly step?: Step }
  | { readonly kind: "direct"; readonly step?: undefined };

export function product(...factors: readonly Step[]): Step {
  const steps = factors.flatMap((step) => (step.kind === "product" ? step.steps : [step]));
  return steps.length === 1 ? steps[0] : { kind: "product", steps };
}

export const repeated = (step: Step, times: number): Step => product(...tabulate(times, () => step));

export const jacobiStep = (omega = 1): Step => ({ kind: "jacobi", omega });

export function sweepStep(changes: Partial<SweepStep> = {}): SweepStep {
  return { kind: "sweep", omega: 1, isColoured: false, isBackward: false, block: [], ...changes };
}

/** The same work in the opposite order. */
export function reversed(step: Step): Step {
  switch (step.kind) {
    case "sweep":
    case "kaczmarz":
      return { ...step, isBackward: !step.isBackward };
    case "product":
      return product(...step.steps.map(reversed).reverse());
    case "damped":
    case "polynomial":
      return { ...step, step: reversed(step.step) };
    case "cycle":
      return { ...step, before: reversed(step.after), after: reversed(step.before) };
    default:
      return step;
  }
}

/** It and all the steps inside it. */
export function stepsIn(step: Step | undefined): Step[] {
  if (!step) return [];
  const inner =
    step.kind === "product"
      ? step.steps
      : step.kind === "cycle"
        ? [step.before, step.after]
        : "step" in step
          ? [step.step]
          : [];
  return [step, ...inner.flatMap(stepsIn)];
}

/** Whether `reversed`, run on Aᵀ, has Bᵀ. */
export function hasAdjoint(step: Step): boolean {
  return stepsIn(step).every(
    (own) => own.kind !== "kaczmarz" && own.kind !== "adi" && !(own.kind === "cycle" && own.cycle === "F"),
  );
}

/** Whether B is symmetric whenever A is. */
export const isSymmetricStep = (step: Step): boolean => hasAdjoint(step) && isDeepStrictEqual(step, reversed(step));

export const symmetrised = (step: Step): Step => product(step, reversed(step));

export const needsEntries = (step: Step): boolean =>
  ["kaczmarz", "incomplete", "adi"].includes(step.kind) || (step.kind === "sweep" && step.block.length > 0);

export const cycleIn = (step: Step | undefined): CycleStep | undefined =>
  stepsIn(step).find((own) => own.kind === "cycle");
