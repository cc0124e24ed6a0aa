// Expressions as a flat program, with exact derivatives by reverse accumulation.
import type { OrderedField } from "../algebra/field.js";
import type { Expression } from "../expression/graph.js";
import { fold, reachable } from "../expression/traverse.js";

const [CONSTANT, VARIABLE, ADD, SUB, MUL, DIV, NEG, SQRT] = [0, 1, 2, 3, 4, 5, 6, 7];
const CODES: Partial<Record<Expression["op"], number>> = {
  constant: CONSTANT,
  symbol: VARIABLE,
  add: ADD,
  sub: SUB,
  mul: MUL,
  div: DIV,
  neg: NEG,
  sqrt: SQRT,
};

export class Tape {
  /** Of the outputs, after `evaluate`. */
  readonly results: Float64Array;
  private readonly codes: Uint8Array;
  /** The operands' positions. The variables come first. */
  private readonly left: Int32Array;
  private readonly right: Int32Array;
  private readonly values: Float64Array;
  private readonly adjoints: Float64Array;
  /** For each output, the operations that it depends on, last first. */
  private readonly paths: readonly Int32Array[];
  private readonly outputs: Int32Array;
  private readonly variableCount: number;

  constructor(variables: readonly Expression[], outputs: readonly Expression[]) {
    const nodes = reachable([...variables, ...outputs]);
    const positions = new Map(nodes.map((node, position) => [node, position]));
    const operand = (k: number) => Int32Array.from(nodes, ({ args }) => positions.get(args[k]) ?? 0);
    this.codes = Uint8Array.from(nodes, ({ op }) => CODES[op]!);
    [this.left, this.right] = [operand(0), operand(1)];
    this.values = Float64Array.from(nodes, (node) => (node.op === "constant" ? node.value.toNumber() : 0));
    this.adjoints = new Float64Array(nodes.length);
    this.outputs = Int32Array.from(outputs, (output) => positions.get(output)!);
    this.paths = outputs.map((output) =>
      Int32Array.from(
        reachable([output]).filter(({ args }) => args.length > 0),
        (node) => positions.get(node)!,
      ).reverse(),
    );
    this.results = new Float64Array(outputs.length);
    this.variableCount = variables.length;
  }

  evaluate(x: Float64Array): Float64Array {
    const { codes, left, right, values, outputs, results } = this;
    values.set(x);
    for (let n = x.length; n < codes.length; n++) {
      const a = values[left[n]];
      const b = values[right[n]];
      const code = codes[n];
      if (code === MUL) values[n] = a * b;
      else if (code === ADD) values[n] = a + b;
      else if (code === SUB) values[n] = a - b;
      else if (code === DIV) values[n] = a / b;
      else if (code === NEG) values[n] = -a;
      else if (code === SQRT) values[n] = Math.sqrt(a);
    }
    for (let k = 0; k < outputs.length; k++) results[k] = values[outputs[k]];
    return results;
  }

  /** Fills `gradient` with `factor` times that of one output, at the point last evaluated. */
  gradient(output: number, gradient: Float64Array, factor = 1): Float64Array {
    const { codes, left, right, values, adjoints, variableCount } = this;
    const path = this.paths[output];
    for (let j = 0; j < variableCount; j++) adjoints[j] = 0;
    adjoints[this.outputs[output]] = factor;
    for (let k = 0; k < path.length; k++) {
      const n = path[k];
      const weight = adjoints[n];
      const code = codes[n];
      adjoints[n] = 0;
      if (code === MUL) {
        adjoints[left[n]] += weight * values[right[n]];
        adjoints[right[n]] += weight * values[left[n]];
      } else if (code === ADD || code === SUB) {
        adjoints[left[n]] += weight;
        adjoints[right[n]] += code === ADD ? weight : -weight;
      } else if (code === DIV) {
        adjoints[left[n]] += weight / values[right[n]];
        adjoints[right[n]] -= (weight * values[n]) / values[right[n]];
      } else adjoints[left[n]] += code === NEG ? -weight : weight / (2 * values[n] + 1e-300);
    }
    for (let j = 0; j < variableCount; j++) gradient[j] = adjoints[j];
    return gradient;
  }
}

/** Rational expressions in another arithmetic. */
export function valuesIn<T>(
  field: OrderedField<T>,
  variables: readonly Expression[],
  point: readonly T[],
  outputs: readonly Expression[],
): T[] {
  const given = new Map(variables.map((variable, j) => [variable, point[j]]));
  const values = fold<T>(outputs, (node, [a, b]) => {
    if (node.op === "constant") return field.from(node.value);
    return node.op === "symbol"
      ? given.get(node)!
      : node.op === "neg"
        ? field.neg(a)
        : field[node.op as "add" | "sub" | "mul" | "div"](a, b);
  });
  return outputs.map((output) => values.get(output)!);
}
