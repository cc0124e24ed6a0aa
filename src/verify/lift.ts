// Runs emitted text, and the runtime with it, in high precision. Each operator becomes a call, and each named constant
// takes the value in its comment, provided that the literal is that value correctly rounded. So a wrong literal, index
// or stage time in the text stays wrong here.
import type * as Acorn from "acorn";
import { parseCoefficient } from "../algebra/coefficient.js";
import { parseDecimal } from "../algebra/decimal.js";
import type { Rational } from "../algebra/rational.js";
import { surds } from "../algebra/surd.js";
import { toCommonJs } from "../backends/typescript/erase-types.js";
import { runtimeNamesIn } from "../backends/typescript/module-files.js";
import { runtimeFor } from "../backends/typescript/runtime-areas.js";
import { cached, lazyPackage } from "../common/lazy.js";
import { liftedWorld, type LiftedWorld } from "./lifted-arithmetic.js";
import { type Integrator, runModule } from "./load.js";

const acorn = lazyPackage<typeof Acorn>("acorn");

const runtimeTexts = new Map<string, string>();

/** What the module uses of the runtime. */
function runtimeText(source: string): string {
  const names = runtimeNamesIn(source);
  return cached(runtimeTexts, names.join(), () => toCommonJs(runtimeFor(names)));
}

function isNode(value: unknown): value is Acorn.AnyNode {
  return typeof (value as Acorn.Node | null)?.type === "string";
}

function runLifted(text: string, world: LiftedWorld, bits: number, runtime: object): unknown {
  const operators = Object.keys(world.operators);
  const constants: bigint[] = [];
  const constant = (value: Rational) => `$constants[${constants.push(world.from(value)) - 1}]`;
  const call = (operator: string, left: string, right: string) => `$${operators.indexOf(operator)}(${left}, ${right})`;

  function visit(node: Acorn.AnyNode): string {
    if (node.type === "VariableDeclarator" && node.init) {
      const literal = Number(text.slice(node.init.start, node.init.end));
      const remark =
        Number.isFinite(literal) && /^; \/\/ (.+)/.exec(text.slice(node.end, text.indexOf("\n", node.end)));
      const value = remark && parseCoefficient(remark[1]).value;
      if (value && surds.toNumber(value) === literal)
        return `${visit(node.id)} = ${constant(surds.approximate(value, 2 * bits))}`;
    }
    if (node.type === "Literal" && typeof node.value === "number" && !Number.isInteger(node.value))
      return constant(parseDecimal(node.raw!).value);
    if (node.type === "UnaryExpression" && node.operator === "typeof")
      return `(typeof ${visit(node.argument)}).replace("bigint", "number")`;
    if (node.type === "BinaryExpression" && operators.includes(node.operator))
      return call(node.operator, visit(node.left), visit(node.right));
    if (node.type === "AssignmentExpression" && /^[-+*/]=$/.test(node.operator)) {
      return `${visit(node.left)} = ${call(node.operator[0], visit(node.left), visit(node.right))}`;
    }

    let [copied, position] = ["", node.start];
    const children = (Object.values(node) as unknown[]).flat().filter(isNode);
    for (const child of children.sort((a, b) => a.start - b.start || b.end - a.end)) {
      if (child.start < position) continue; // A shorthand property is its own key and value.
      copied += text.slice(position, child.start) + visit(child);
      position = child.end;
    }
    return copied + text.slice(position, node.end);
  }
  const lifted = visit(acorn().parse(text, { ecmaVersion: "latest" }));
  const calls = Object.fromEntries(operators.map((operator, k) => [`$${k}`, world.operators[operator]]));
  return runModule(lifted, runtime, { ...world.globals, ...calls, $constants: constants });
}

/** Takes `steps` equal steps over the module's span, which must be of length 1. Gives the final state, if it gets there. */
export function liftIntegrator(source: string, bits: number): (steps: number) => Rational[] | undefined {
  const world = liftedWorld(bits);
  const runtime = runLifted(runtimeText(source), world, bits, {}) as object;
  const integrator = runLifted(toCommonJs(source), world, bits, runtime) as Integrator;
  return (steps) => {
    const { status, y } = integrator.solve({ step: 1 / steps });
    return status === "ok" ? Array.from(y, world.toRational) : undefined;
  };
}
