// The kernels of factorisations and of patterns, as loaded code.
import { moduleSource, type ModuleText } from "../../backends/typescript/module-files.js";
import { AUTO, loadMethod, type MethodLike } from "../../catalog/load.js";
import { InputError } from "../../common/errors.js";
import { type Method, roleOf } from "../../families/index.js";
import { loadMatrix, type MatrixLike } from "../../formats/load-matrix.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { loadModule } from "../../verify/load.js";
import { type KernelCase, measureKernel, measurePatternKernel } from "../../verify/matrix-kernels.js";
import { planForMatrix } from "./iteration.js";
import { loadKernel } from "./load-kernel.js";
import { sparseModule } from "./pattern-module.js";

/** For a matrix's own pattern. */
export function patternModule(method: Method | typeof AUTO, { matrix, name = "unnamed" }: MatrixProblem): ModuleText {
  if (method === AUTO) return sparseModule(matrix, name);
  const [iterative, direct] = [roleOf(method, "iteration"), roleOf(method, "factorisation")];
  if (iterative) return sparseModule(matrix, name, planForMatrix(iterative.spec, new MatrixSystem(matrix)));
  if (direct && ["lu", "cholesky", "ldl"].includes(direct.algorithm) && !direct.shape)
    return sparseModule(matrix, name);
  throw new InputError(
    "for a matrix's pattern, the method is lu, which writes its product and its factors, or an iteration such as cg",
  );
}

export interface KernelVerification {
  readonly passed: boolean;
  /** The largest of each among the cases. The last is null where the factors are not orthogonal. */
  readonly backwardError: number;
  readonly factorError: number | null;
  readonly orthogonality: number | null;
  /** What each must stay below. */
  readonly tolerance: number;
  readonly cases: readonly KernelCase[];
}

/** Runs the emitted kernel on hard matrices, or with `matrix` the kernel for its pattern. */
export function verifyKernel(
  methodLike: MethodLike,
  options: { readonly matrix?: MatrixLike } = {},
): KernelVerification {
  const method = methodLike === AUTO ? methodLike : loadMethod(methodLike);
  const problem = options.matrix === undefined ? undefined : loadMatrix(options.matrix);
  const direct = method === AUTO ? undefined : roleOf(method, "factorisation");
  if (!problem && !direct) throw new InputError("the method is not a factorisation");
  if (problem && method !== AUTO && roleOf(method, "iteration"))
    throw new InputError("an iteration is measured by verifyIteration");
  const { cases, tolerance } = problem
    ? measurePatternKernel(loadModule(moduleSource(patternModule(method, problem))), problem.matrix)
    : measureKernel(loadKernel(direct!), direct!);
  const [backwardError, factorError, orthogonality] = (["backwardError", "factorError", "orthogonality"] as const).map(
    (key) => {
      const values = cases.flatMap((own) => own[key] ?? []);
      return values.length > 0 ? Math.max(...values) : null;
    },
  );
  const passed = [backwardError, factorError, orthogonality].every((value) => value === null || value <= tolerance);
  return { passed, backwardError: backwardError!, factorError, orthogonality, tolerance, cases };
}
