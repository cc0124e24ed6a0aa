// A whole Rosenbrock step in locals: the Jacobian, its elimination, and each stage with its substitutions.
import type { Coefficient } from "../../../algebra/coefficient.js";
import { equal } from "../../../algebra/field.js";
import { mapMatrix } from "../../../algebra/linear.js";
import { surds } from "../../../algebra/surd.js";
import { constantOf, Graph, isZero, type Expression } from "../../../expression/graph.js";
import type { Rosenbrock } from "../method.js";
import { unknownName } from "../../runge-kutta/conditions.js";
import { Block } from "../../../backends/typescript/block.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { factorise, realScalars, substitute, type Pivots } from "../../../kernels/elimination.js";
import { FusedBody } from "../../../kernels/fused-body.js";
import { JacobianPattern } from "../../../kernels/jacobian-pattern.js";
import { incrementCode, sumCode, type NamedConstants } from "../../../kernels/kernel-plan.js";
import type { Model } from "../../../kernels/model.js";
import { H, T } from "../../../backends/typescript/names.js";
import { isOne, productsOf, stageTime } from "../../../kernels/one-step.js";
import { schedule } from "../../../ir/schedule.js";
import { assign, declare, heading, prune, type Statement } from "../../../backends/typescript/statements.js";

export interface FusedRequest {
  readonly method: Rosenbrock;
  readonly model: Model;
  readonly pivots: Pivots<JacobianPattern>;
  /** Holds the method's constants already. */
  readonly constants: NamedConstants;
  readonly nodes: readonly Coefficient[];
  readonly timeWeights: readonly Coefficient[];
  readonly differences: readonly Coefficient[] | undefined;
  /** Whether the interpolant will read the increments. */
  readonly keepsIncrements: boolean;
}

const [RATE, SHIFT] = ["inverseH", "shift"].map(identifier);

/** Linear algebra on the locals of a fused body. */
class LocalAlgebra {
  readonly scalars = realScalars(new Graph());
  private readonly locals = new Map<Expression, Code>();
  private readonly fused: FusedBody;

  constructor(fused: FusedBody) {
    this.fused = fused;
  }

  symbol(local: Code): Expression {
    const symbol = this.scalars.graph.symbol(local.text);
    this.locals.set(symbol, local);
    return symbol;
  }

  /** Declares `targets` as the values of `outputs`. */
  write(outputs: readonly Expression[], targets: readonly Code[], suffix: string): void {
    const input = (node: Expression) => (this.locals.has(node) ? { from: this.locals.get(node)! } : undefined);
    const block = new Block({ names: this.fused.names, input, label: () => undefined, suffix });
    this.fused.body.push(...block.write(schedule(outputs), (k, value) => declare(targets[k], value)).statements);
  }
}

/** Leaves the function with `false` if the factors cannot be trusted. */
function writeFactors(fused: FusedBody, algebra: LocalAlgebra, pivots: Pivots<JacobianPattern>) {
  const { body, names, state } = fused;
  const { entries, timeDerivative } = pivots.pattern;
  const { field } = algebra.scalars;
  const given = entries.filter(({ jacobian }) => jacobian);
  const jacobian = given.map(({ row, column }) => names.fresh(`j${row}_${column}`));
  const dfdt = fused.namesFor((name) => `dfdt_${name}`);
  const [outputs, targets] = [
    [...given.map((entry) => entry.jacobian!), ...timeDerivative],
    [...jacobian, ...dfdt],
  ];
  body.push(heading("The Jacobian"));
  fused.evaluate(outputs, targets, T, state, "_j");

  body.push(heading("Its factors"));
  const { lu, isSound } = factorise(algebra.scalars, pivots, (entry) => [
    ...(entry.mass ? [algebra.symbol(SHIFT)] : []),
    ...(entry.jacobian ? [field.neg(algebra.symbol(jacobian[given.indexOf(entry)]))] : []),
  ]);
  const factors = new Map<Code, Expression>();
  const named = mapMatrix(lu, (entry, i, j) => {
    if (isZero(entry)) return entry;
    const name = names.fresh(`lu${i}_${j}`);
    factors.set(name, entry);
    return algebra.symbol(name);
  });
  const verdict = names.fresh("isSound");
  algebra.write([...factors.values(), isSound], [...factors.keys(), verdict], "_lu");
  const varying = targets.filter((_, k) => !constantOf(outputs[k]));
  const isInfinite = varying.length > 0 ? code` || !Number.isFinite(${sumCode(varying)})` : code``;
  body.push({ code: code`if (!${verdict}${isInfinite}) return false;` });
  return { lu: named, dfdt: dfdt.map((name, k) => (isZero(timeDerivative[k]) ? undefined : name)) };
}

export function fusedStep(request: FusedRequest): Statement[] {
  const { method, model, pivots, constants, nodes, timeWeights, differences } = request;
  const fused = new FusedBody(model, [...constants.names, RATE.text, SHIFT.text, "Number"]);
  const algebra = new LocalAlgebra(fused);
  const { state, body, names } = fused;
  body.push(...state.map((name, k) => declare(name, code`from.y[${k}]`)));
  const { lu, dfdt } = writeFactors(fused, algebra, pivots);

  const increments: Code[][] = [];
  const products = (row: readonly Coefficient[], name: (j: number) => string, k: number) =>
    productsOf(
      constants,
      row,
      (j) => name(j + 1),
      (j) => increments[j][k],
    );
  let value = state;
  /** In a stiffly accurate method, the last rows each add one increment to the row before. */
  const combine = (row: readonly Coefficient[], i: number, name: (j: number) => string) => (k: number) =>
    isOne(row[i - 1]) && row.slice(0, i - 1).every((entry, j) => equal(surds, entry.value, method.A[i - 1][j].value))
      ? code`${value[k]} + ${increments[i - 1][k]}`
      : incrementCode(state[k], products(row, name, k));

  method.A.forEach((row, i) => {
    const stage = i + 1;
    const [nameInA, nameInC] = ["A", "C"].map((letter) => (j: number) => unknownName(letter, [stage, j]));
    const slopes = i === 0 ? state.map((_, k) => code`from.dy[${k}]`) : fused.namesFor((name) => `f${stage}_${name}`);
    body.push(heading(`Stage ${stage}`));
    if (i > 0) {
      const time = names.fresh(`t_${stage}`);
      body.push(declare(time, stageTime(constants, `alpha${stage}`, nodes[i])(code`to.t`)));
      value = fused.declareEach((name) => `${name}_${stage}`, combine(row, i, nameInA));
      fused.evaluate(model.derivatives, slopes, time, value, `_${stage}`);
    }
    const timeWeight = constants.add(`d${stage}`, timeWeights[i]);
    const right = fused.declareEach(
      (name) => `r${stage}_${name}`,
      (k) => {
        const coupling = products(method.C[i], nameInC, k);
        // The slope is ready last, so it is added last.
        return sumCode([
          ...(timeWeight && dfdt[k] ? [code`${H} * ${timeWeight} * ${dfdt[k]}`] : []),
          ...(coupling.length > 0 ? [code`${RATE} * (${sumCode(coupling)})`] : []),
          slopes[k],
        ]);
      },
    );
    increments.push(fused.namesFor((name) => `u${stage}_${name}`));
    algebra.write(
      substitute(
        algebra.scalars.field,
        pivots,
        lu,
        right.map((name) => algebra.symbol(name)),
      ),
      increments[i],
      `_s${stage}`,
    );
    if (request.keepsIncrements) body.push(...increments[i].map((name, k) => assign(code`this.u${stage}[${k}]`, name)));
  });

  const result = combine(method.b, method.b.length, (j) => `m${j}`);
  body.push(heading("The result"), ...state.map((_, k) => assign(code`to.y[${k}]`, result(k))));
  if (differences)
    body.push(...state.map((_, k) => assign(code`error[${k}]`, sumCode(products(differences, (j) => `error${j}`, k)))));
  return prune([
    declare(T, code`from.t`),
    declare(H, code`to.t - ${T}`),
    declare(RATE, code`1 / ${H}`),
    declare(SHIFT, code`1 / (${identifier("gamma")} * ${H})`),
    ...fused.invariants,
    ...body,
  ]);
}
