import { isDeepStrictEqual } from "node:util";
import { count, listed } from "../../common/words.js";
import { FAS_DEFAULTS, ITERATIONS, type IterationSpec } from "./spec.js";
import { reversed, type Solver, type Step } from "./step.js";

export const rounded = (value: number): string => `${Number(value.toPrecision(7))}`;

const weighted = (name: string, omega: number) => (omega === 1 ? name : `${name} with ω = ${rounded(omega)}`);

const COARSE_OPERATORS = {
  rediscretised: "full weighting, linear interpolation and rediscretised equations",
  galerkin: "linear interpolation and Galerkin's coarse equations",
  operator: "interpolation that follows the coefficients, and Galerkin's coarse equations",
};

/** `axes` holds their names. */
export function describeStep(step: Step, axes: readonly string[]): string {
  const inner = (own: Step) => describeStep(own, axes);
  switch (step.kind) {
    case "richardson":
      return weighted("Richardson", step.omega);
    case "jacobi":
      return weighted("Jacobi", step.omega);
    case "sweep": {
      const { block, isColoured, isBackward, omega } = step;
      const shape =
        block.length > 0 ? `${block.map((axis) => axes[axis]).join("")}-${block.length > 1 ? "plane" : "line"} ` : "";
      return weighted(
        `${isBackward ? "backward " : ""}${isColoured ? (shape ? "zebra " : "red-black ") : ""}${shape}Gauss-Seidel`,
        omega,
      );
    }
    case "kaczmarz":
      return weighted(`${step.isBackward ? "backward " : ""}Kaczmarz`, step.omega);
    case "incomplete":
      return step.moved === 0 ? "ILU(0)" : "modified ILU(0)";
    case "adi":
      return `ADI with ${count(step.shifts.length, "shift")}`;
    case "damped":
      return `(${inner(step.step)}) damped by ${rounded(step.omega)}`;
    case "polynomial":
      return `a Chebyshev polynomial of degree ${step.degree} in ${inner(step.step)}`;
    case "product": {
      const { steps } = step;
      if (steps.length === 0) return "nothing";
      if (steps.every((own) => isDeepStrictEqual(own, steps[0]))) return `${steps.length} × ${inner(steps[0])}`;
      return steps.length === 2 && isDeepStrictEqual(steps[1], reversed(steps[0]))
        ? `symmetric ${inner(steps[0])}`
        : listed(steps.map(inner), "and then");
    }
    case "cycle": {
      const [before, after] = [inner(step.before), inner(step.after)];
      const smoothing = before === after ? `${before} before and after` : `${before} before, and ${after} after`;
      return `${step.levels === 2 ? "two-grid " : `${step.cycle}-`}cycles (${smoothing}; ${COARSE_OPERATORS[step.coarse]})`;
    }
  }
}

export function describeSolver(solver: Solver, axes: readonly string[]): string {
  const step = solver.step && describeStep(solver.step, axes);
  if (solver.kind === "direct") return ITERATIONS.direct.description;
  if (solver.kind === "stationary") return `${solver.isNested ? "nested iteration, and then " : ""}${step}`;
  if (solver.kind === "chebyshev")
    return `Chebyshev acceleration of ${step}, for eigenvalues from ${rounded(solver.low)} to ${rounded(solver.high)}`;
  const name =
    solver.name === "accelerated" ? "CG, or GMRES where CG does not apply" : ITERATIONS[solver.name].description;
  return step ? `${name}, preconditioned by ${step}` : name;
}

export function describeFas(spec: IterationSpec): string {
  const { cycle, pre, post } = { ...FAS_DEFAULTS, ...spec };
  return `nonlinear ${cycle}-cycles, with ${count(pre, "red-black Newton sweep")} before and ${post} after`;
}
