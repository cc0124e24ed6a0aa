// A problem made ready for emitting: reciprocals are shared, and all that depends on the parameters alone is moved
// out of the right-hand side into the array `constants`.
import { total } from "../common/arrays.js";
import { cached } from "../common/lazy.js";
import { Graph, TRUTH_VALUED, type Expression } from "../expression/graph.js";
import { dependents, reachable } from "../expression/traverse.js";
import type { InitialValueProblem, SparseRows } from "../problems/initial-value.js";
import { switchingFunctions } from "../problems/switching.js";
import { Block, type Input } from "../backends/typescript/block.js";
import { code } from "../backends/typescript/code.js";
import { CONSTANTS, STATE, T, type Names } from "../backends/typescript/names.js";
import { schedule, type Line } from "../ir/schedule.js";
import { shareReciprocals } from "./share-reciprocals.js";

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
  private readonly schedules = new Map<readonly Expression[], Line[]>();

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

  /** Schedules code that runs at every step, hoisting what it can. */
  scheduleHot(outputs: readonly Expression[]): Line[] {
    return cached(this.schedules, outputs, () => this.hoistAndSchedule(outputs));
  }

  private hoistAndSchedule(outputs: readonly Expression[]): Line[] {
    const varying = dependents(outputs, [this.time, ...this.states]);
    const isInvariant = (node: Expression) => !varying.has(node) && node.op !== "neg" && !TRUTH_VALUED.has(node.op);
    for (const node of reachable(outputs, isInvariant)) {
      if (!isInvariant(node) || node.op === "constant" || this.constantIndex.has(node)) continue;
      this.constantIndex.set(node, this.constants.push(node) - 1);
    }
    return schedule(
      outputs,
      (node) => this.constantIndex.has(node),
      (node) => this.labels.has(node),
    );
  }

  /** Writes code that runs once, from the parameters alone. */
  coldBlock(names: Names, outputs: readonly Expression[]): { block: Block; lines: Line[] } {
    const input = (node: Expression) => (node.op === "symbol" ? this.constantInput(node) : undefined);
    const lines = schedule(
      outputs,
      () => false,
      (node) => this.labels.has(node),
    );
    return { block: new Block({ names, input, label: (node) => this.label(node) }), lines };
  }

  constantInput(node: Expression): Input | undefined {
    const index = this.constantIndex.get(node);
    if (index === undefined) return undefined;
    const name = this.label(node) ?? `p${index - this.problem.parameters.length + 1}`;
    return { name, from: code`${CONSTANTS}[${index}]` };
  }

  stateOf(node: Expression): number | undefined {
    return this.stateIndex.get(node);
  }

  /** For code that reads the time and the state from a point called `at`, with its array in `state`. */
  pointInput(node: Expression): Input | undefined {
    if (node === this.time) return { from: T };
    const index = this.stateOf(node);
    return index === undefined ? this.constantInput(node) : { name: this.label(node), from: code`${STATE}[${index}]` };
  }
}
