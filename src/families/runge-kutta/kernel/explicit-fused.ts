// An explicit method in the fused shape.
import type { Expression } from "../../../expression/graph.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { FusedBody } from "../../../kernels/fused-body.js";
import { incrementCode, sumCode } from "../../../kernels/kernel-plan.js";
import type { Model } from "../../../kernels/model.js";
import { H, T } from "../../../backends/typescript/names.js";
import {
  assign,
  declare,
  heading,
  linesOf,
  prune,
  readsOf,
  type Statement,
} from "../../../backends/typescript/statements.js";
import { stagesNeeded, termCode, type Scheme, type Term } from "./scheme.js";

/** Writes the stages of one emitted function. */
class FusedStages extends FusedBody {
  private readonly slopes: (readonly Code[])[] = [];
  private readonly derivatives: readonly Expression[];
  private readonly scheme: Scheme;

  constructor(scheme: Scheme, model: Model) {
    super(model, [...scheme.constants.names, ...scheme.factors.map(({ declares }) => declares!)]);
    this.scheme = scheme;
    this.derivatives = model.derivatives;
    this.invariants.push(...scheme.factors);
  }

  terms(terms: readonly Term[], component: number): Code[] {
    return termCode(terms, (stage) => this.slopes[stage][component]);
  }

  result(component: number): Code {
    return incrementCode(this.state[component], this.terms(this.scheme.result, component));
  }

  slopeOf(stage: number): readonly Code[] {
    return this.slopes[stage];
  }

  loadFirstSlope(): void {
    this.slopes[0] = this.declareEach(
      (name) => `k1_${name}`,
      (k) => code`from.dy[${k}]`,
    );
  }

  /** Returns the stage's value. */
  stage(i: number, end: Code, isResult = false): readonly Code[] {
    const { body, state } = this;
    const { terms, time: timeOf } = this.scheme.stages[i];
    const suffix = `_${i + 1}`;
    const time = this.names.fresh(`t${suffix}`);
    body.push(heading(`Stage ${i + 1}${isResult ? ", which is the result" : ""}`), declare(time, timeOf(end)));
    const sumFor = (k: number) => (isResult ? this.result(k) : sumCode([state[k], ...this.terms(terms, k)]));
    const value = terms.length === 0 ? state : this.declareEach((name) => name + suffix, sumFor);
    this.slopes[i] = this.namesFor((name) => `k${i + 1}_${name}`);
    this.evaluate(this.derivatives, this.slopes[i], time, value, suffix);
    return value;
  }
}

/** `evaluated` lists the stages after the first that `step` computes. */
export function fusedView(scheme: Scheme, model: Model, evaluated: readonly number[], keepsSlopes: boolean) {
  const marched = stagesNeeded(scheme, scheme.result);
  const step = stepBody(scheme, model, evaluated, keepsSlopes);
  const march = marchBody(scheme, model, marched);
  return {
    step: linesOf(step),
    march: {
      before: linesOf(march.before),
      loop: linesOf(march.loop),
      after: linesOf(march.after),
      evaluations: `${marched.length}`,
    },
    reads: readsOf(step, march.before, march.loop),
  };
}

function stepBody(scheme: Scheme, model: Model, evaluated: readonly number[], keepsSlopes: boolean): Statement[] {
  const writer = new FusedStages(scheme, model);
  const { state, body } = writer;
  const last = scheme.endsOnLastStage ? scheme.stages.length - 1 : -1;
  body.push(heading("Stage 1 is known"), ...state.map((name, k) => declare(name, code`from.y[${k}]`)));
  writer.loadFirstSlope();
  const values = evaluated.map((i) => writer.stage(i, code`to.t`, i === last));

  body.push(heading(scheme.error ? "The result and its error" : "The result"));
  body.push(...state.map((_, k) => assign(code`to.y[${k}]`, last < 0 ? writer.result(k) : values.at(-1)![k])));
  if (last >= 0) {
    body.push(...writer.slopeOf(last).map((slope, k) => assign(code`to.dy[${k}]`, slope)));
    body.push(assign(code`to.hasDerivative`, code`true`));
  }
  for (const i of keepsSlopes ? evaluated.filter((stage) => stage !== last) : [])
    body.push(
      ...writer.slopeOf(i).map((slope, k) => assign(code`this.${identifier(`point${i + 1}`)}.dy[${k}]`, slope)),
    );
  const { error } = scheme;
  if (error) body.push(...state.map((_, k) => assign(code`error[${k}]`, sumCode(writer.terms(error, k)))));
  return prune([declare(T, code`from.t`), declare(H, code`to.t - ${T}`), ...writer.invariants, ...body]);
}

function marchBody(scheme: Scheme, model: Model, stages: readonly number[]) {
  const writer = new FusedStages(scheme, model);
  const { state, body } = writer;
  body.push(declare(T, code`from.t + n * ${H}`));
  for (const i of stages) writer.stage(i, code`${T} + ${H}`);
  body.push(heading("The result"), ...state.map((name, k) => assign(name, writer.result(k))));
  const loop = prune(body);
  const variables = state.map((name, k) => ({ code: code`let ${name} = from.y[${k}];` }));
  return {
    before: prune([declare(H, code`(to.t - from.t) / count`), ...writer.invariants, ...variables], readsOf(loop)),
    loop,
    after: state.map((name, k) => assign(code`to.y[${k}]`, name)),
  };
}
