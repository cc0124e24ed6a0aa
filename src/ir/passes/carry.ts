// For a loop along a row of a grid. V8 checks the bounds of every access and does not vectorise, so the loop should make
// few accesses: a cell is loaded once and carried to the next point, and a short body is written out four times. Cells
// are neighbours if their indices differ by a constant; any others must not overlap where the loop writes.

import { range, sortedBy } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { Builder } from "../builder.js";
import { affine, type Body, type Statement, type Value } from "../nodes.js";
import { copied, eachRead, spellingOf, mapped, operationsIn, replaced, rewritten } from "../walk.js";

/** Past this many operations a point, the loop's own cost no longer matters. */
const MOST_UNROLLED_COST = 40;
const UNROLLING = 4;

const moved = ({ args: [array, index] }: Value, by: number) => array.at(index.plus(by));

function carryIn({ index, from, to, step, body }: Statement & { kind: "for" }): Body {
  const reads = new Map<string, { cell: Value; uses: number }>();
  eachRead(
    body,
    (cell) => void (cell.op === "cell" && cached(reads, spellingOf(cell), () => ({ cell, uses: 0 })).uses++),
  );
  const writes = new Set(
    body.flatMap((own) => (own.kind === "set" && own.target.op === "cell" ? spellingOf(own.target) : [])),
  );
  const isRead = (cell: Value, by: number) => reads.has(spellingOf(moved(cell, by)));
  // What a point reads, the point before it has read or written.
  const carried = sortedBy(
    [...reads.values()]
      .map(({ cell }) => cell)
      .filter((cell) => isRead(cell, step) || writes.has(spellingOf(moved(cell, step)))),
    (cell) => step * affine(cell.args[1]).shift,
  );

  const b = new Builder();
  const end = b.let("end", to);
  b.body.push({ kind: "let", target: index, value: from });
  let count = 0;
  const local = (value: Value) => b.let(`v${count++}`, value);
  const carriers = carried.map(local);

  function write(copies: number): void {
    const known = new Map(carried.map((cell, k) => [spellingOf(cell), carriers[k]]));
    for (const ahead of range(0, copies).map((copy) => copy * step)) {
      for (const statement of copied(body, new Map([[index, index.plus(ahead)]]))) {
        const loaded = (value: Value) =>
          replaced(value, (cell) => {
            if (cell.op !== "cell") return undefined;
            const isKept = reads.get(spellingOf(moved(cell, -ahead)))!.uses > 1 || isRead(cell, -ahead - step);
            return isKept ? cached(known, spellingOf(cell), () => local(cell)) : known.get(spellingOf(cell));
          });
        if (statement.kind !== "set" || statement.target.op !== "cell") {
          const own = mapped(statement, loaded);
          b.body.push(own);
          continue;
        }
        const { target } = statement;
        const value = loaded(statement.value);
        known.delete(spellingOf(target));
        if (isRead(target, -ahead - step)) known.set(spellingOf(target), local(value));
        b.set(target, known.get(spellingOf(target)) ?? value);
      }
    }
    carried.forEach((cell, k) => b.set(carriers[k], known.get(spellingOf(moved(cell, copies * step)))!));
    b.add(index, copies * step);
  }

  const isUnrolled = operationsIn(body) <= MOST_UNROLLED_COST * Math.max(1, writes.size / 2);
  for (const copies of isUnrolled ? [UNROLLING, 1] : [1]) {
    const last = index.plus((copies - 1) * step);
    b.while(step > 0 ? last.below(end) : last.above(end), () => write(copies));
  }
  return b.body;
}

/** The bodies of the loops must be straight, and hold only cells that move with the index: `hoist` takes out the rest. */
export const carry = (body: Body): Body => rewritten(body, (own) => (own.kind === "for" ? carryIn(own) : own));
