import { moduleSource } from "../../backends/typescript/module-files.js";
import { kernelModule } from "../../families/factorisation/kernel/module.js";
import type { Factorisation } from "../../families/factorisation/method.js";
import { loadModule } from "../../verify/load.js";
import type { DenseKernel } from "../../verify/matrix-kernels.js";

export const loadKernel = (method: Factorisation): DenseKernel => loadModule(moduleSource(kernelModule(method)));
