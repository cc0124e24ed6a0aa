// The factorisations as a family, and as loaded code.
import { bandKernel } from "../../codegen/matrix/band.js";
import { eigenKernel, svdKernel } from "../../codegen/matrix/jacobi.js";
import { matrixKernelModule, type MatrixKernelPlan } from "../../codegen/matrix/kernel.js";
import { luKernel } from "../../codegen/matrix/lu.js";
import { qrKernel } from "../../codegen/matrix/qr.js";
import { sparseModule } from "../../codegen/matrix/sparse.js";
import { symmetricKernel } from "../../codegen/matrix/symmetric-factors.js";
import { moduleSource, type ModuleText } from "../../codegen/module-files.js";
import { at, InputError } from "../../common/errors.js";
import {
  factorisation,
  FACTORISATIONS,
  type Algorithm,
  type Factorisation,
} from "../../methods/matrix/factorisation.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { loadModule } from "../../verify/load.js";
import { measureKernel, measurePatternKernel, type DenseKernel, type KernelCase } from "../../verify/matrix-kernels.js";
import type { Family, Method } from "../families.js";
import { AUTO, loadMethod, type MethodLike } from "../methods.js";
import { planForMatrix } from "./iteration.js";
import { loadMatrix, type MatrixLike } from "./load.js";

export function kernelModule({ algorithm, shape, name }: Factorisation): ModuleText {
  if (!shape)
    throw new InputError(
      `${algorithm} needs a size, as in ${algorithm}:${FACTORISATIONS[algorithm].values}${algorithm === "lu" ? ", or a matrix given with --problem" : ""}`,
    );
  const [m, n] = shape;
  const plans: Record<Algorithm, () => MatrixKernelPlan> = {
    lu: () => luKernel(n),
    cholesky: () => symmetricKernel(n, true),
    ldl: () => symmetricKernel(n, false),
    qr: () => qrKernel(m, n, false),
    givens: () => qrKernel(m, n, true),
    eigen: () => eigenKernel(n),
    svd: () => svdKernel(m, n),
    band: () => bandKernel(m, n),
  };
  return matrixKernelModule(name!, plans[algorithm]());
}

/** For a matrix's own pattern. */
export function patternModule(method: Method | typeof AUTO, { matrix, name = "unnamed" }: MatrixProblem): ModuleText {
  if (method !== AUTO && method.kind === "iteration")
    return sparseModule(matrix, name, planForMatrix(method.spec, new MatrixSystem(matrix)));
  const isLu =
    method === AUTO ||
    (method.kind === "factorisation" && ["lu", "cholesky", "ldl"].includes(method.algorithm) && !method.shape);
  if (!isLu)
    throw new InputError(
      "for a matrix's pattern, the method is lu, which writes its product and its factors, or an iteration such as cg",
    );
  return sparseModule(matrix, name);
}

export const loadKernel = (method: Factorisation): DenseKernel => loadModule(moduleSource(kernelModule(method)));

function hasNoOrder({ name }: Factorisation): never {
  throw new InputError(`${name} factors a matrix, and has no order. See \`emit\`, \`verify\` and \`solve\``);
}

const describe = ({ name, algorithm }: Factorisation) => `${name}: ${FACTORISATIONS[algorithm].description}`;

export const factorisations: Family<Factorisation> = {
  read(json) {
    const fields = json.fields(["algorithm"], ["kind", "name", "shape"], []);
    return at(json.place, "", () =>
      factorisation(
        fields.algorithm.oneOf(Object.keys(FACTORISATIONS) as Algorithm[]),
        fields.shape?.items().map((item) => item.whole()),
      ),
    );
  },
  write: ({ kind, name, algorithm, shape }) => ({ kind, name, algorithm, shape }),
  formats: { text: describe, latex: (method) => `% ${describe(method)}` },
  summarize: () => ({ stages: 1, type: "factorisation" }),
  check: hasNoOrder,
  analyze: hasNoOrder,
};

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
  if (!problem && (method === AUTO || method.kind !== "factorisation"))
    throw new InputError("the method is not a factorisation");
  if (problem && method !== AUTO && method.kind === "iteration")
    throw new InputError("an iteration is measured by verifyIteration");
  const { cases, tolerance } = problem
    ? measurePatternKernel(loadModule(moduleSource(patternModule(method, problem))), problem.matrix)
    : measureKernel(loadKernel(method as Factorisation), method as Factorisation);
  const [backwardError, factorError, orthogonality] = (["backwardError", "factorError", "orthogonality"] as const).map(
    (key) => {
      const values = cases.flatMap((own) => own[key] ?? []);
      return values.length > 0 ? Math.max(...values) : null;
    },
  );
  const passed = [backwardError, factorError, orthogonality].every((value) => value === null || value <= tolerance);
  return { passed, backwardError: backwardError!, factorError, orthogonality, tolerance, cases };
}
