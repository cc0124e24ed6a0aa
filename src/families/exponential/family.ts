import { Rational } from "../../algebra/rational.js";
import { schema } from "../../formats/schema.js";
import { SPLIT_PROBLEMS } from "../../problems/test-problems.js";
import { twoNorm } from "../../theory/one-step/error-norm.js";
import { forest } from "../../theory/trees/forest.js";
import type { Family } from "../family.js";
import { checkExponential, exponentialResiduals, exponentialWeights } from "./check.js";
import { exponentialIn, readExponential, writeExponential } from "./files.js";
import { exponentialKernel } from "./kernel.js";
import { type Exponential, phi, phiCombination } from "./method.js";

const typeOf = ({ isRosenbrock }: Exponential) => (isRosenbrock ? "exponential Rosenbrock" : "exponential");

export const exponential: Family<Exponential> = {
  kind: "exponential",
  file: {
    read: readExponential,
    schema: () => schema.method(["A", "b"], { ...schema.tableau, rosenbrock: schema.flag }),
  },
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
  roles: {
    integrator: (method) => ({ kernel: (request) => exponentialKernel(method, request), testProblems: SPLIT_PROBLEMS }),
  },
  series: (method) =>
    method.isRosenbrock ? { forest, weightOf: exponentialWeights(method).bind(undefined, "b") } : undefined,
};
