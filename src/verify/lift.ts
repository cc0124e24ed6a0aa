// Runs emitted text in high precision. Each arithmetic operator in it becomes a call, and each named constant takes
// the value in its comment, provided that the literal is that value correctly rounded. So a wrong literal, index or
// stage time in the text stays wrong here.
import type * as Acorn from "acorn";
import { parseCoefficient } from "../algebra/coefficient.js";
import { parseDecimal } from "../algebra/decimal.js";
import { fixedPoint } from "../algebra/field.js";
import { Rational } from "../algebra/rational.js";
import { surds } from "../algebra/surd.js";
import { toCommonJs } from "../codegen/erase-types.js";
import { tabulate } from "../common/arrays.js";
import { lazyPackage } from "../common/lazy.js";
import { takeStep, type Point, type System } from "../runtime/kernel.js";
import { runModule } from "./load.js";

const acorn = lazyPackage<typeof Acorn>("acorn");

/** Whole numbers stay as they are, since they also count and index. */
type Lifted = number | bigint;

const OPERATIONS: Readonly<Record<string, string>> = { "+": "add", "-": "sub", "*": "mul", "/": "div" };

function isNode(value: unknown): value is Acorn.AnyNode {
  return typeof (value as Acorn.Node | null)?.type === "string";
}

/** The text with calls of `$` for operators and constants, and the values of those constants. */
function rewrite(text: string, bits: number): { text: string; constants: Rational[] } {
  const constants: Rational[] = [];
  const constant = (value: Rational) => `$.constants[${constants.push(value) - 1}]`;

  function visit(node: Acorn.AnyNode): string {
    if (node.type === "VariableDeclarator" && node.init) {
      const literal = Number(text.slice(node.init.start, node.init.end));
      const remark =
        Number.isFinite(literal) && /^; \/\/ (.+)/.exec(text.slice(node.end, text.indexOf("\n", node.end)));
      const value = remark && parseCoefficient(remark[1]).value;
      if (value && surds.toNumber(value) === literal)
        return `${visit(node.id)} = ${constant(surds.approximate(value, bits))}`;
    }
    if (node.type === "Literal" && typeof node.value === "number" && !Number.isInteger(node.value)) {
      return constant(parseDecimal(node.raw!).value);
    }
    if (node.type === "BinaryExpression" && node.operator in OPERATIONS) {
      return `$.${OPERATIONS[node.operator]}(${visit(node.left)}, ${visit(node.right)})`;
    }
    if (node.type === "UnaryExpression" && node.operator === "-") return `$.sub(0, ${visit(node.argument)})`;

    let [copied, position] = ["", node.start];
    const children = (Object.values(node) as unknown[]).flat().filter(isNode);
    for (const child of children.sort((a, b) => a.start - b.start)) {
      if (child.start < position) continue; // A shorthand property is its own key and value.
      copied += text.slice(position, child.start) + visit(child);
      position = child.end;
    }
    return copied + text.slice(position, node.end);
  }
  return { text: visit(acorn().parse(text, { ecmaVersion: "latest" })), constants };
}

/** Takes `steps` equal steps over the span of the module's problem, and gives the final state. */
export function liftIntegrator(source: string, bits: number): (steps: number) => Rational[] {
  const field = fixedPoint(bits);
  const big = (x: Lifted) => (typeof x === "bigint" ? x : BigInt(x) << BigInt(bits));
  const whole = (a: Lifted, b: Lifted) => typeof a === "number" && typeof b === "number";
  const { text, constants } = rewrite(toCommonJs(source), bits);
  const $ = {
    constants: constants.map((value) => field.from(value)),
    add: (a: Lifted, b: Lifted) => (whole(a, b) ? Number(a) + Number(b) : big(a) + big(b)),
    sub: (a: Lifted, b: Lifted) => (whole(a, b) ? Number(a) - Number(b) : big(a) - big(b)),
    mul: (a: Lifted, b: Lifted) => (whole(a, b) ? Number(a) * Number(b) : field.mul(big(a), big(b))),
    div: (a: Lifted, b: Lifted) => field.div(big(a), big(b)),
  };

  // Plain arrays hold the lifted numbers where the text asks for typed ones, so the types below are a pretence.
  function vector(size: number): Float64Array {
    return tabulate(size, () => 0) as unknown as Float64Array;
  }
  function point(size: number, y = vector(size)): Point {
    return { t: 0, y, dy: vector(size), hasDerivative: false };
  }
  const runtime = { Point: point, solveSystem: (system: System) => system };
  const system = (runModule(text, runtime, { $, Float64Array: vector }) as { solve(): System }).solve();
  const problem = system.problem!;

  return (steps) => {
    const values = vector(problem.constantCount);
    [...problem.parameters.values()].forEach((value, k) => (values[k] = value));
    problem.prepare?.(values);
    const { y0, span } = problem.defaults(values);
    const [start, end] = span!;
    const size = y0.length;
    const stats = { steps: 0, rejected: 0, evaluations: 0 };
    const kernel = system.createKernel({ size, constants: values, stats, f: undefined });
    let [now, next] = [point(size, Array.from(y0) as unknown as Float64Array), point(size)];
    now.t = start;
    // The first half is marched where the kernel can do that, so that both of its forms are tried.
    for (let done = 0; done < steps; [now, next] = [next, now]) {
      const block = done === 0 && kernel.march ? Math.ceil(steps / 2) : 1;
      done += block;
      next.t = $.add(start, $.div($.mul($.sub(end, start), done), steps)) as number;
      if (block > 1) kernel.march!(now, next, block);
      else takeStep(kernel, now, next, vector(size));
    }
    return Array.from(now.y, (value) => Rational.dyadic(big(value), -bits));
  };
}
