// A loop along one row of a grid. V8 checks the bounds of every access and does not vectorise, so the loop is written
// to make few accesses: a value is loaded once and carried to the next point, and the body is unrolled.
import { range, total } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import type { Expression, Graph } from "../../expression/graph.js";
import { dependents, reachable } from "../../expression/traverse.js";
import { costOf } from "../array-function.js";
import { Block, type Input } from "../../backends/typescript/block.js";
import { code, identifier, indent, join, type Code } from "../../backends/typescript/code.js";
import { Names } from "../../backends/typescript/names.js";
import { schedule } from "../../ir/schedule.js";
import { assign, declare, prune, readsOf, type Statement } from "../../backends/typescript/statements.js";

/** Past this many operations a point, the loop's own cost no longer matters. */
const MOST_UNROLLED_COST = 40;
const UNROLLING = 4;

/** array[cursor + row + shift]. Elements that differ only in `shift` are neighbours in one row. */
interface Element {
  readonly array: Code;
  readonly cursor: Code;

  readonly row: number | Code;
  readonly shift: number;
}

export interface LoopBody {
  /** Each is [element, value]. The values are those from before any of this point's stores. */
  readonly stores: readonly (readonly [Expression, Expression])[];
  /** Each is [variable, term]. */
  readonly sums?: readonly (readonly [Code, Expression])[];
  /** The first value of each cursor. The first cursor runs up to `end`, or down to it. */
  readonly cursors: readonly (readonly [Code, Code])[];
  readonly end: Code;
  readonly step?: number;
}

function plus(offset: number | Code): Code {
  if (typeof offset !== "number") return offset.text.startsWith("-") ? code` ${offset}` : code` + ${offset}`;
  return offset === 0 ? code`` : offset > 0 ? code` + ${offset}` : code` - ${-offset}`;
}

export class RowLoop {
  private readonly graph: Graph;
  private readonly given: (symbol: Expression) => Input | undefined;
  private readonly names: Names;
  private readonly elements = new Map<Expression, Element>();

  /** `given` supplies the symbols that are the same along the row. `outer` lists the names around the loop. */
  constructor(graph: Graph, given: (symbol: Expression) => Input | undefined, outer: readonly string[]) {
    this.graph = graph;
    this.given = given;
    this.names = new Names([...outer, "end"]);
  }

  element(array: Code, cursor: Code, shift = 0, row: number | Code = 0): Expression {
    const symbol = this.graph.symbol(RowLoop.keyOf({ array, cursor, row, shift }));
    this.elements.set(symbol, { array, cursor, row, shift });
    return symbol;
  }

  private static keyOf({ array, cursor, row, shift }: Element, ahead = 0): string {
    return `${array.text}[${cursor.text}|${row.toString()}|${shift + ahead}]`;
  }

  private static access({ array, cursor, row, shift }: Element, ahead = 0): Code {
    const offset = typeof row === "number" ? plus(row + shift + ahead) : code`${plus(row)}${plus(shift + ahead)}`;
    return code`${array}[${cursor}${offset}]`;
  }

  write({ stores, sums = [], cursors, end, step = 1 }: LoopBody): Statement[] {
    const { elements, names } = this;
    const { keyOf, access } = RowLoop;
    const outputs = [...stores, ...sums].map(([, value]) => value);
    const varying = dependents(outputs, elements.keys());
    const isInvariant = (node: Expression) => !varying.has(node) && node.op !== "neg";
    const nodes = reachable(outputs, isInvariant);
    const invariants = nodes.filter((node) => isInvariant(node) && node.op !== "constant");
    const before = new Block({
      names,
      input: this.given,
      label: (node) => (invariants.includes(node) ? "w" + invariants.indexOf(node) : undefined),
    });
    before.write(
      schedule(
        invariants,
        () => false,
        (node) => invariants.includes(node),
      ).filter(({ output }) => output === undefined),
      (_, value) => ({ code: value }),
    );
    const hoisted = new Map(invariants.map((node) => [node, before.value(node)]));
    const lines = schedule(outputs, (node) => hoisted.has(node));

    const read = nodes.filter((node) => elements.has(node));
    const uses = (symbol: Expression) =>
      total([outputs, ...nodes.map(({ args }) => args)].map((list) => list.filter((arg) => arg === symbol).length));
    const isRead = (element: Element, ahead: number) =>
      read.some((symbol) => keyOf(elements.get(symbol)!) === keyOf(element, ahead));
    const isWritten = (element: Element, ahead: number) =>
      stores.some(([symbol]) => keyOf(elements.get(symbol)!) === keyOf(element, ahead));
    const carried = read
      .map((symbol) => elements.get(symbol)!)
      .filter((element) => isRead(element, step) || isWritten(element, step));
    let locals = 0;
    const local = () => names.fresh(`v${locals++}`);
    const carriers = carried.map(local);

    const body = (copies: number): Statement[] => {
      const known = new Map(carried.map((element, k) => [keyOf(element), carriers[k]]));
      const statements = range(0, copies).flatMap((copy) => {
        const ahead = copy * step;
        const own: Statement[] = [];
        const bound = (value: Code) => {
          const name = local();
          own.push(declare(name, value));
          return name;
        };
        const inputs = new Map(
          read.map((symbol) => {
            const element = elements.get(symbol)!;
            const isKept = uses(symbol) > 1 || isRead(element, -step) || (outputs.length > 1 && isWritten(element, 0));
            const key = keyOf(element, ahead);
            return [
              symbol,
              isKept
                ? cached(known, key, () => bound(access(element, ahead)))
                : (known.get(key) ?? access(element, ahead)),
            ];
          }),
        );
        const input = (node: Expression) => {
          const from = inputs.get(node) ?? hoisted.get(node);
          return from && { from };
        };
        const block = new Block({ names, input, label: () => undefined, suffix: `_${locals++}` }).write(
          lines,
          (output, value) => {
            if (output >= stores.length) return { code: code`${sums[output - stores.length][0]} += ${value};` };
            const element = elements.get(stores[output][0])!;
            if (!isRead(element, -step)) return assign(access(element, ahead), value);
            // The next point reads what this one stores.
            const name = local();
            known.set(keyOf(element, ahead), name);
            return { code: code`const ${name} = (${access(element, ahead)} = ${value});` };
          },
        );
        return [...own, ...block.statements];
      });
      const inOrder = [...carried.keys()].sort((a, b) => step * (carried[a].shift - carried[b].shift));
      return [...statements, ...inOrder.map((k) => assign(carriers[k], known.get(keyOf(carried[k], copies * step))!))];
    };

    const isUnrolled = costOf(lines) <= MOST_UNROLLED_COST * Math.max(1, stores.length / 2);
    const bodies = (isUnrolled ? [UNROLLING, 1] : [1]).map((copies) => ({ copies, statements: body(copies) }));
    const used = cursors.filter(([cursor], k) => k === 0 || readsOf(bodies[0].statements).has(cursor.text));
    const last = identifier("end");
    const loops = bodies.map(({ copies, statements }) => {
      const test = code`${cursors[0][0]}${plus((copies - 1) * step)} ${step > 0 ? code`<` : code`>`} ${last}`;
      const advance = used.map(([cursor]) =>
        step > 0 ? code`${cursor} += ${copies * step}` : code`${cursor} -= ${-copies * step}`,
      );
      const text = join(
        statements.map((statement) => statement.code),
        code`\n`,
      );
      return { code: code`for (; ${test}; ${join(advance, code`, `)}) {\n${indent(text)}\n}` };
    });
    return prune([
      ...before.statements,
      declare(last, end),
      ...used.map(([cursor, first]) => ({ code: code`let ${cursor} = ${first};` })),
      ...carried.map((element, k) => ({ code: code`let ${carriers[k]} = ${access(element)};` })),
      ...loops,
    ]);
  }
}
