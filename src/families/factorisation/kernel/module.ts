import type { ModuleText } from "../../../backends/typescript/module-files.js";
import { InputError } from "../../../common/errors.js";
import { type Algorithm, type Factorisation, FACTORISATIONS } from "../method.js";
import { bandKernel } from "./band.js";
import { eigenKernel, svdKernel } from "./jacobi.js";
import { matrixKernelModule, type MatrixKernelPlan } from "./kernel.js";
import { luKernel } from "./lu.js";
import { qrKernel } from "./qr.js";
import { symmetricKernel } from "./symmetric-factors.js";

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
