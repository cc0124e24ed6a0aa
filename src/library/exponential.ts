import { Rational } from "../algebra/rational.js";
import { exponentialKernel } from "../codegen/exponential/kernel.js";
import { exponentialIn, readExponential, writeExponential } from "../formats/exponential-files.js";
import { checkExponential, exponentialResiduals, exponentialWeights } from "../methods/exponential/check.js";
import { phi, phiCombination, type Exponential } from "../methods/exponential/method.js";
import { twoNorm } from "../methods/one-step/error-norm.js";
import { forest } from "../methods/trees/forest.js";
import { SPLIT_PROBLEMS } from "../verify/test-problems.js";
import type { Family } from "./families.js";

const typeOf = ({ isRosenbrock }: Exponential) => (isRosenbrock ? "exponential Rosenbrock" : "exponential");

export const exponential: Family<Exponential> = {
  read: readExponential,
  write: writeExponential,
  formats: { text: exponentialIn("text"), latex: exponentialIn("latex") },
  summarize: (method) => ({ stages: method.b.length, type: typeOf(method) }),
  check: (method, options) => ({ result: checkExponential(method, options) }),
  analyze(method, { order }) {
    const errors = exponentialResiduals(method)("b", order + 1).map(
      ({ tree, residual }) => residual.toNumber() / Number(tree.symmetry),
    );
    // The step is then exp(z) itself on y′ = Ly.
    const isExact = phiCombination([...method.b, phi(1, Rational.ONE, Rational.ONE.neg())]).length === 0;
    return {
      type: typeOf(method),
      principalErrorNorm: twoNorm(errors),
      ...(isExact && { aStable: true, lStable: true }),
    };
  },
  kernel: exponentialKernel,
  testProblems: () => SPLIT_PROBLEMS,
  series: (method) =>
    method.isRosenbrock ? { forest, weightOf: exponentialWeights(method).bind(undefined, "b") } : undefined,
};
