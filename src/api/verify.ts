// Running an emitted kernel, and comparing what it does with what was predicted.
import { AUTO, loadMethod, type MethodLike } from "../catalog/load.js";
import { InputError } from "../common/errors.js";
import { quoted } from "../common/words.js";
import { type GridOptions, refuseGridOptions } from "../domains/grid/options.js";
import { type GridVerification, verifyOnGrid } from "../domains/grid/verify.js";
import { type IterationVerification, verifyIteration } from "../domains/iteration/verify.js";
import { type KernelVerification, verifyKernel } from "../domains/matrix/kernels.js";
import { verifyIntegrator, type VerifyOptions, type VerifyResult } from "../domains/ode/verify.js";
import { type Method, roleOf } from "../families/index.js";
import { type AnyProblem, loadAnyProblem } from "../formats/load-problem.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { MatrixProblem } from "../problems/matrix.js";

export interface VerifyOnOptions extends VerifyOptions, GridOptions {
  /** A grid problem or a matrix. For initial value problems, `verify` has its own. */
  readonly problem?: AnyProblem | string;
}

export type AnyVerification = VerifyResult | GridVerification | IterationVerification | KernelVerification;

type KernelName = `${"lu" | "cholesky" | "ldl" | "qr" | "givens" | "eigen" | "svd" | "band"}:${string}`;

/** Measures an integrator's order on problems with known solutions, or a factorisation's errors on hard matrices. */
export function verify<M extends MethodLike>(
  method: M,
  options?: VerifyOptions & { problem?: undefined },
): string extends M ? VerifyResult : [M] extends [KernelName] ? KernelVerification : VerifyResult;
/** Measures the orders in space and time, or an iteration's rate. */
export function verify(
  method: MethodLike,
  options: VerifyOnOptions & { problem: GridProblem },
): GridVerification | IterationVerification;
/** Measures the errors of the kernel for the matrix's pattern, or an iteration's rate. */
export function verify(
  method: MethodLike,
  options: VerifyOnOptions & { problem: MatrixProblem },
): KernelVerification | IterationVerification;
export function verify(method: MethodLike, options: VerifyOnOptions): AnyVerification;
export function verify(methodLike: MethodLike, options?: VerifyOptions): VerifyResult;
export function verify(methodLike: MethodLike, options: VerifyOnOptions = {}): AnyVerification {
  const problem = options.problem === undefined ? undefined : loadAnyProblem(options.problem);
  if (problem?.kind === "initial-value")
    throw new InputError(
      "verify takes a grid problem or a matrix. For an ODE it has problems of its own, so leave --problem out",
    );
  if (problem?.kind !== "grid") refuseGridOptions(options);
  const method = problem && methodLike === AUTO ? methodLike : loadMethod(methodLike);
  if (!problem && !roleOf(method as Method, "factorisation")) return verifyIntegrator(method, options);
  if ((options.target ?? "typescript") !== "typescript")
    throw new InputError(`the target ${quoted(options.target!)} is only for an integrator without --problem`);
  if (problem && method !== AUTO && roleOf(method, "iteration")) return verifyIteration(method, problem, options);
  return problem?.kind === "grid" ? verifyOnGrid(method, problem, options) : verifyKernel(method, { matrix: problem });
}
