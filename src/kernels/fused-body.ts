// The body of a function in the fused shape: the state lives in locals, and the equations are written out wherever
// they are evaluated.
import { cached } from "../common/lazy.js";
import type { Expression } from "../expression/graph.js";
import { Block } from "../backends/typescript/block.js";
import { code, type Code } from "../backends/typescript/code.js";
import type { Model } from "./model.js";
import { CONSTANTS, Names } from "../backends/typescript/names.js";
import { declare, type Statement } from "../backends/typescript/statements.js";

export class FusedBody {
  readonly state: readonly Code[];
  /** Declarations that do not change from step to step. */
  readonly invariants: Statement[] = [declare(CONSTANTS, code`this.constants`)];
  readonly body: Statement[] = [];
  readonly names: Names;
  private readonly constants = new Map<Expression, Code>();
  private readonly model: Model;

  /** `outer` lists the names that the function reads from around it. */
  constructor(model: Model, outer: Iterable<string>) {
    this.model = model;
    this.names = new Names(outer);
    this.state = this.namesFor((name) => name);
  }

  namesFor(pattern: (variable: string) => string): Code[] {
    return this.model.problem.variables.map(({ name }) => this.names.fresh(pattern(name)));
  }

  /** Declares a local for each variable. */
  declareEach(pattern: (variable: string) => string, value: (component: number) => Code): Code[] {
    const locals = this.namesFor(pattern);
    this.body.push(...locals.map((name, k) => declare(name, value(k))));
    return locals;
  }

  /** Declares `targets` as the values of the model's `outputs` at a time and a state. */
  evaluate(
    outputs: readonly Expression[],
    targets: readonly Code[],
    time: Code,
    state: readonly Code[],
    suffix: string,
  ): void {
    this.evaluateInto(outputs, (k, value) => declare(targets[k], value), time, state, suffix);
  }

  /** The same, with a statement of the caller's for each output. */
  evaluateInto(
    outputs: readonly Expression[],
    store: (output: number, value: Code) => Statement,
    time: Code,
    state: readonly Code[],
    suffix: string,
  ): void {
    const { model, names } = this;
    const input = (node: Expression) => {
      const from = node === model.time ? time : (state[model.stateOf(node) ?? -1] ?? this.constant(node));
      return from && { from };
    };
    const block = new Block({ names, input, label: (node) => model.label(node), suffix });
    this.body.push(...block.write(model.scheduleHot(outputs), store).statements);
  }

  private constant(node: Expression): Code | undefined {
    const input = this.model.constantInput(node);
    if (!input) return undefined;
    return cached(this.constants, node, () => {
      const name = this.names.fresh(input.name!);
      this.invariants.push(declare(name, input.from));
      return name;
    });
  }
}
