// Keeps cells of arrays and fields of records in locals, which a compiler can hold in registers. A place that is read
// before it is written is loaded once, and one that outlives the routine is stored once, at the end. The places must
// not overlap one another, and their indices must be constants, so loops over them are unrolled first.

import { sortedBy } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import type { Pass } from "../builder.js";
import { type Body, literal, type RecordType, type Statement, type Value, variable } from "../nodes.js";
import { mapped, replaced, rootOf, withArguments } from "../walk.js";

/** How the places in one variable are kept. `field` is empty for an array, and `index` is 0 for a scalar field. */
export interface Home {
  /** The name of the local, or nothing to leave the place in memory. */
  name(index: number, field: string): string | undefined;
  /** Whether the caller can see it. Otherwise it is working storage, which starts as zero and is lost at the end. */
  isVisible(field: string): boolean;
  /** Loads at the first use, and not at the start, which suits a long routine. */
  readonly isLazy?: boolean;
}

interface Local {
  readonly place: Value;
  readonly local: Value;
  readonly isVisible: boolean;
  /** Orders the loads and the stores: by variable, by field, and by index. */
  readonly rank: number;
  /** The statement that declares it, and the block of that. Absent if it is declared at the start. */
  declaration?: { readonly block: Statement[]; readonly position: number };
  isWritten: boolean;
}

export const scalarise =
  (homes: ReadonlyMap<Value, Home>): Pass =>
  (body) => {
    const locals = new Map<Value, Map<string, Local>>();
    const aliases = new Map<Value, Value>();
    const open: Statement[][] = [];
    const opening: Local[] = [];
    const ranks = new Map([...homes.keys()].map((root, k) => [root, k]));
    const firstValue = ({ local, place, isVisible }: Local): Statement => ({
      kind: "let",
      target: local,
      value: isVisible ? place : literal(0, place.type),
    });

    function localFor(place: Value): { found: Local; home: Home; isNew: boolean } | undefined {
      if ((place.op !== "cell" && place.op !== "field") || typeof place.type !== "string") return undefined;
      const [holder, index] = place.op === "cell" ? [place.args[0], place.args[1].known] : [place, 0];
      const [root, field] = holder.op === "field" ? [holder.args[0], holder.name] : [holder, ""];
      const home = homes.get(root);
      const name = home?.name(index ?? 0, field);
      if (!home || name === undefined) return undefined;
      if (index === undefined) throw new RangeError(`${root.name} cannot be kept in locals, as an index of it varies`);
      const own = cached(locals, root, () => new Map<string, Local>());
      const isNew = !own.has(field + index);
      const found = cached(own, field + index, (): Local => ({
        place,
        local: variable(name, place.type),
        isVisible: home.isVisible(field),
        rank:
          (ranks.get(root)! * 16 + Object.keys((root.type as RecordType).fields ?? {}).indexOf(field)) * 2 ** 24 +
          index,
        isWritten: false,
      }));
      // Once the block that declared it has ended, it must be declared before all blocks.
      const { declaration } = found;
      if (declaration && !open.includes(declaration.block)) {
        const { block, position } = declaration;
        block[position] = { ...block[position], kind: "set" } as Statement;
        found.declaration = undefined;
        opening.push(found);
      }
      return { found, home, isNew };
    }

    const resolved = (value: Value) => (aliases.size > 0 ? replaced(value, (part) => aliases.get(part)) : value);

    const read = (value: Value) =>
      replaced(value, (part) => {
        const own = localFor(part);
        if (own?.isNew && own.home.isLazy) open[0].push(firstValue(own.found));
        else if (own?.isNew) opening.push(own.found);
        return own?.found.local;
      });

    function store(block: Statement[], target: Value, value: Value): void {
      const own = localFor(target);
      if (!own) return void block.push({ kind: "set", target: withArguments(target, target.args.map(read)), value });
      const { found, isNew } = own;
      // A visible place that a branch or a loop may leave alone must start with its old value.
      const declares = isNew && (open.length === 1 || !found.isVisible);
      if (declares) found.declaration = { block, position: block.length };
      else if (isNew) opening.push(found);
      found.isWritten = true;
      block.push({ kind: declares ? "let" : "set", target: found.local, value });
    }

    function visit(statements: Body): Statement[] {
      const block: Statement[] = [];
      open.push(block);
      for (const statement of statements) {
        const own = mapped(statement, resolved);
        const isAlias = own.kind === "let" && typeof own.value.type !== "string" && !homes.has(own.target);
        if (isAlias && homes.has(rootOf(own.value))) aliases.set(own.target, own.value);
        else if (own.kind === "set") store(block, own.target, read(own.value));
        else
          block.push(
            "body" in own ? ({ ...mapped(own, read), body: visit(own.body) } as Statement) : mapped(own, read),
          );
      }
      open.pop();
      return block;
    }

    const block = visit(body);
    const written = [...locals.values()].flatMap((own) =>
      [...own.values()].filter((one) => one.isWritten && one.isVisible),
    );
    const stores = sortedBy(written, ({ rank }) => rank).map(({ place, local }): Statement => ({
      kind: "set",
      target: place,
      value: local,
    }));
    const result = block.at(-1)?.kind === "return" ? [block.pop()!] : [];
    // The variables that the places lie in are declared first.
    const isRoot = (own: Statement) => own.kind === "let" && homes.has(own.target);
    const loads = sortedBy(opening, ({ rank }) => rank).map(firstValue);
    return [...block.filter(isRoot), ...loads, ...block.filter((own) => !isRoot(own)), ...stores, ...result];
  };
