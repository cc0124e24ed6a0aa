// A problem made ready for emitting: reciprocals are shared, and all that depends on the parameters alone is moved
// out of the right-hand side into the array `constants`.
import { total } from "../common/arrays.js";
import { cached } from "../common/lazy.js";
import { type Expression, Graph, TRUTH_VALUED } from "../expression/graph.js";
import { dependents, reachable } from "../expression/traverse.js";
import type { Builder } from "../ir/builder.js";
import { lower, type Source } from "../ir/lower.js";
import type { Value } from "../ir/nodes.js";
import type { InitialValueProblem, SparseRows } from "../problems/initial-value.js";
import { switchingFunctions } from "../problems/switching.js";
import { shareReciprocals } from "./share-reciprocals.js";

/** Where the equations find the array of constants, the time and the state. */
export interface Inputs {
  readonly constants: Value;
  readonly t: Value;
  readonly y: Value;
}

export class Model {
  readonly problem: InitialValueProblem;
  readonly graph = new Graph();
  readonly time: Expression;
  readonly states: readonly Expression[];
  readonly derivatives: readonly Expression[];
  readonly initial: readonly Expression[];
  readonly span: readonly Expression[];
  readonly switches: readonly Expression[];
  readonly mass: SparseRows | undefined;
  readonly dependsOnTime: boolean;
  readonly events: readonly Expression[];
  /** The Hamiltonian, if there is one. */
  readonly energy: readonly Expression[];
  readonly split: InitialValueProblem["split"];
  /** The parameters, then the values hoisted so far. */
  readonly constants: Expression[];
  private readonly constantIndex: Map<Expression, number>;
  private readonly stateIndex: Map<Expression, number>;
  private readonly labels: Map<Expression, string>;
  private readonly hoisted = new WeakSet<readonly Expression[]>();

  constructor(problem: InitialValueProblem) {
    const { variables, parameters, definitions } = problem;
    const derivatives = variables.map(({ derivative }) => derivative);
    const groups = [
      variables.map(({ initial }) => initial),
      problem.span ?? [],
      switchingFunctions(
        problem.graph,
        derivatives,
        problem.time,
        variables.map(({ symbol }) => symbol),
      ),
      problem.events.map(({ when }) => when),
      [...definitions.values()],
      (problem.mass ?? []).flatMap((row) => [...row.values()]),
      problem.hamiltonian ? [problem.hamiltonian] : [],
      problem.split?.stiff ?? [],
      problem.split?.rest ?? [],
    ];
    const copies = shareReciprocals(this.graph, derivatives, groups.flat());
    const [initial, span, switches, events, named, masses, energy, stiff, rest] = groups.map((group, k) => {
      const start = derivatives.length + total(groups.slice(0, k).map(({ length }) => length));
      return copies.slice(start, start + group.length);
    });
    const symbols = (items: readonly { name: string }[]) => items.map(({ name }) => this.graph.symbol(name));
    const positions = (nodes: readonly Expression[]) => new Map(nodes.map((node, index) => [node, index]));

    this.problem = problem;
    this.time = this.graph.rebuild(problem.time, []);
    this.states = symbols(variables);
    this.derivatives = copies.slice(0, derivatives.length);
    [this.initial, this.span, this.switches, this.events] = [initial, span, switches, events];
    this.energy = energy;
    this.split = problem.split && { stiff, rest };
    const nextMass = masses.values();
    this.mass = problem.mass?.map((row) => new Map([...row.keys()].map((j) => [j, nextMass.next().value!])));
    this.dependsOnTime = reachable(this.derivatives).includes(this.time);
    this.constants = symbols(parameters);
    this.constantIndex = positions(this.constants);
    this.stateIndex = positions(this.states);
    this.labels = new Map([...definitions.keys()].map((name, k) => [named[k], name]));
  }

  get size(): number {
    return this.states.length;
  }

  label(node: Expression): string | undefined {
    return node.op === "symbol" ? node.name : this.labels.get(node);
  }

  /** The name for a local that holds one of `constants`. */
  constantName(index: number): string {
    return this.label(this.constants[index]) ?? `p${index - this.problem.parameters.length + 1}`;
  }

  /** The operations that `outputs` take at every step. */
  costOf(outputs: readonly Expression[]): number {
    this.hoist(outputs);
    return reachable(outputs, (node) => this.constantIndex.has(node)).filter(
      (node) => node.args.length > 0 && node.op !== "neg" && !this.constantIndex.has(node),
    ).length;
  }

  /** Writes code that runs at every step. What depends on the parameters alone joins `constants`. */
  write(
    b: Builder,
    outputs: readonly Expression[],
    { constants, t, y }: Inputs,
    use: (value: Value, output: number) => void,
  ): void {
    this.hoist(outputs);
    const input = (node: Expression) => {
      const [state, constant] = [this.stateIndex.get(node), this.constantIndex.get(node)];
      return node === this.time
        ? t
        : state !== undefined
          ? y.at(state)
          : constant !== undefined
            ? constants.at(constant)
            : undefined;
    };
    lower(b, outputs, { input, label: (node) => this.labels.get(node) }, use);
  }

  /** For code that runs once, from the parameters alone. */
  coldSource(b: Builder, constants: Value): Source {
    const loaded = new Map<Expression, Value>();
    return {
      input: (node) =>
        node.op === "symbol"
          ? cached(loaded, node, () => b.let(node.name, constants.at(this.constantIndex.get(node)!)))
          : undefined,
      label: (node) => this.labels.get(node),
    };
  }

  private hoist(outputs: readonly Expression[]): void {
    if (this.hoisted.has(outputs)) return;
    this.hoisted.add(outputs);
    const varying = dependents(outputs, [this.time, ...this.states]);
    const isInvariant = (node: Expression) => !varying.has(node) && node.op !== "neg" && !TRUTH_VALUED.has(node.op);
    for (const node of reachable(outputs, isInvariant)) {
      if (!isInvariant(node) || node.op === "constant" || this.constantIndex.has(node)) continue;
      this.constantIndex.set(node, this.constants.push(node) - 1);
    }
  }
}
