// The λ of a problem, to lay over a stability region.
import type { Complex } from "../algebra/complex.js";
import { solve } from "../api/solve.js";
import { range } from "../common/arrays.js";
import { Refusal } from "../common/errors.js";
import { GridSpectrum } from "../domains/grid/stability.js";
import { decayRates } from "../domains/matrix/decay-rates.js";
import { gradients } from "../expression/differentiate.js";
import { evaluateExpression } from "../expression/evaluate.js";
import type { AnyProblem, Problem } from "../formats/load-problem.js";
import { denseEigenvalues } from "../linalg/hessenberg-qr.js";
import { withoutMass } from "../problems/dae-index.js";
import { Discretisation } from "../problems/discretisation/discretisation.js";
import { withSettings } from "../problems/settings.js";
import { allFinite } from "../runtime/ode/kernel.js";
import { sampleAngles } from "../theory/stability/von-neumann.js";
import { evenly, type Pair } from "./figure.js";

const MOST_EQUATIONS = 200;

/** Eigenvalues in all, over the times at which the Jacobian is taken. */
const WANTED_VALUES = 150;

function jacobianEigenvalues(given: Problem): Complex<number>[] {
  const problem = given.mass ? withoutMass(given) : given;
  if (!problem) throw new Refusal("algebraic equations have no finite eigenvalues");
  const { graph, variables } = problem;
  if (variables.length > MOST_EQUATIONS) throw new Refusal(`it is found for at most ${MOST_EQUATIONS} equations`);
  const { parameters, y0, span } = withSettings(problem, {});
  const states = span
    ? solve(problem, {
        at: evenly(span as Pair, Math.max(2, Math.floor(WANTED_VALUES / variables.length))),
        maxSteps: 1e5,
      }).samples
    : [{ t: 0, y: Object.fromEntries(variables.map(({ name }, i) => [name, y0[i]])) }];
  const rows = gradients(
    graph,
    variables.map(({ derivative }) => derivative),
    variables.map(({ symbol }) => symbol),
  );
  return states.flatMap(({ t, y }) => {
    const values = new Map(Object.entries({ ...parameters, ...y, t }));
    const matrix = rows.map((row) =>
      Float64Array.from(range(0, rows.length), (j) =>
        row.has(j) ? evaluateExpression(row.get(j)!, (name) => values.get(name)!) : 0,
      ),
    );
    return matrix.every(allFinite) ? denseEigenvalues(matrix) : [];
  });
}

/** Nothing, for a steady problem. */
export function spectrumOf(problem: AnyProblem): { values: readonly Complex<number>[]; what: string } | undefined {
  if (problem.kind === "matrix") {
    const { values, notes } = decayRates(problem);
    return { values, what: `the matrix's eigenvalues${notes.length > 0 ? ` (${notes.join("; ")})` : ""}` };
  }
  if (problem.kind === "initial-value")
    return { values: jacobianEigenvalues(problem), what: "the Jacobian's eigenvalues along the solution" };
  if (problem.isSteady) return undefined;
  const { spectra } = new GridSpectrum(new Discretisation(problem));
  const modes = spectra.flatMap((own) =>
    sampleAngles(own.dimension, [32, 12, 5][own.dimension - 1]).flatMap((angles) => own.eigenvaluesAt(angles)),
  );
  return {
    values: modes.flatMap(({ re, im }) => [
      { re, im },
      { re, im: -im },
    ]),
    what: "the Fourier symbol of the grid's operator",
  };
}
