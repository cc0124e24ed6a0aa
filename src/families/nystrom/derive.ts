import { power } from "../../algebra/field.js";
import { apply, invert, multiply, transpose } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { type Surd, surds } from "../../algebra/surd.js";
import { InputError } from "../../common/errors.js";
import { arithmeticOn } from "../../theory/b-series/compose.js";
import type { CheckResult } from "../../theory/method.js";
import { allValues, mapTableau, rowSums } from "../../theory/one-step/tableau.js";
import { assumptionsOf } from "../runge-kutta/construction.js";
import { nodesOf, type RungeKutta } from "../runge-kutta/method.js";
import { mapNystrom, type Nystrom } from "./method.js";

/** The same steps as the Runge-Kutta method takes on the equations for y and y′: ā = A², and b̄ = b·A. */
export function nystromFrom(method: RungeKutta, verdict: CheckResult): Nystrom {
  const { valueOf, write } = arithmeticOn([allValues(method)]);
  const { A, b, bHat } = mapTableau(method, valueOf);
  const pulledBack = (weights: readonly Surd[]) => apply(surds, transpose(A), weights);
  const values = {
    c: rowSums(surds, A),
    A: multiply(surds, A, A),
    APrime: A,
    bBar: pulledBack(b),
    b,
    bBarHat: bHat && pulledBack(bHat),
    bHat,
  };
  const { order, embeddedOrder, exact } = verdict;
  return {
    kind: "nystrom",
    name: method.name && `rkn:${method.name}`,
    source: method.source,
    claims: { order, embeddedOrder: embeddedOrder ?? undefined },
    ...mapNystrom(values, write),
    theorem:
      exact && method.construction
        ? { order, reason: "construction that of the Runge-Kutta method, whose steps it takes" }
        : undefined,
  };
}

/** The polynomial of degree s + 1 whose second derivative is f at the nodes, which is one degree more than A² gives. */
export function nystromCollocation(method: RungeKutta, verdict: CheckResult): Nystrom {
  const { valueOf, write } = arithmeticOn([allValues(method)]);
  const c = nodesOf(method).map(valueOf);
  const powers = invert(
    surds,
    c.map((node) => c.map((_, k) => power(surds, node, k))),
  );
  if (!powers) throw new InputError("the nodes must differ");
  const integrated = (end: Surd, times: 1 | 2) =>
    apply(
      surds,
      transpose(powers),
      c.map((_, k) => surds.div(power(surds, end, k + times), Rational.of((k + 1) * (times === 2 ? k + 2 : 1)))),
    );
  const values = {
    c,
    A: c.map((node) => integrated(node, 2)),
    APrime: c.map((node) => integrated(node, 1)),
    bBar: integrated(surds.one, 2),
    b: integrated(surds.one, 1),
  };
  return {
    kind: "nystrom",
    name: `rkn-collocation:${method.name?.replace("collocation:", "")}`,
    source: "collocation for equations of second order",
    ...mapNystrom(values, write),
    theorem:
      verdict.exact && method.construction
        ? {
            order: assumptionsOf(method.construction).B,
            reason: "the theorem that a collocation method has the order of its quadrature",
          }
        : undefined,
  };
}
