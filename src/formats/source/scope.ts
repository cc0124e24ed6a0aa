// The names that a part of a source file can see, and the record of all that the file defines.
import { copyOf } from "./subscripts.js";
import { isSeveral, List, type Value } from "./values.js";

/** A `unit` is a function or a class, and a `group` is the arguments of a call or the members of a record. */
export type ScopeKind = "unit" | "branch" | "loop" | "group";

export interface Binding {
  /** Empty for a value that was given no name. */
  readonly name: string;
  readonly value: Value;
  readonly scope: Scope;
  readonly line: number;
}

/** A call of a function that is not known, whose result is the symbol `result`. */
export interface Call {
  readonly callee: string;
  readonly args: readonly Value[];
  readonly result: string;
  readonly scope: Scope;
  readonly line: number;
}

export interface Definitions {
  readonly bindings: Binding[];
  readonly calls: Call[];
  /** The constants that may be used before or outside their definition: those that the file defines once, and after its line those that a class does. */
  readonly unique: ReadonlyMap<string, Value>;
  /** The names that were looked for there. */
  readonly missed: Set<string>;
}

/** Step sizes stay symbols, even where they have a value, so that the code of a step can be read. */
export const STEP_NAME =
  /^_?(?:h|hh?_|d_?t|[δΔ]t|delta_?[tT]|d_?x|tau|τ|time_?[sS]tep|step(?!s$|_?(?:count|n[uo]|ind|id|per))\w*|h_?step)_?$/i;
/** These change from turn to turn of a loop, so their first values say nothing inside it. */
const STATE_NAME = /^(?:[tuvxyz]|time|state)(?:_?[0n])?$/i;

export class Scope {
  readonly parent: Scope | undefined;
  /** Itself, and those around it. */
  readonly chain: readonly Scope[];
  readonly kind: ScopeKind;
  readonly definitions: Definitions;
  readonly line: number;
  name: string;
  isClass = false;
  lastLine = Infinity;
  /** Where a loop begins, if that is written as a number. */
  firstIndex: number | undefined;
  readonly parameters = new Set<string>();
  private readonly values = new Map<string, Value>();
  /** The lists that were made here. `values` may also hold those of a branch that has ended. */
  private readonly lists = new Map<string, List>();

  constructor(parent: Scope | Definitions, kind: ScopeKind, name = "", line = 1) {
    this.parent = parent instanceof Scope ? parent : undefined;
    this.definitions = parent instanceof Scope ? parent.definitions : parent;
    this.chain = [this, ...(this.parent?.chain ?? [])];
    this.kind = kind;
    this.name = name;
    this.line = line;
  }

  get unit(): Scope {
    return this.kind === "unit" ? this : this.parent!.unit;
  }

  /** Nothing, if the name has no value here. */
  lookUp(name: string): Value {
    for (const scope of this.chain) {
      if (scope.values.has(name)) return scope.values.get(name);
      if ((scope.kind === "unit" || scope.kind === "loop") && STATE_NAME.test(name)) return undefined;
      if (scope.parameters.has(name) && !/\d/.test(name)) return undefined;
      if (scope.parameters.has(name)) break;
    }
    const { unique, missed } = this.definitions;
    missed.add(name);
    return (
      unique.get(name) ??
      unique.get(`${this.unit.line} ${name}`) ??
      unique.get(`${this.unit.parent?.unit.line} ${name}`)
    );
  }

  set(name: string, value: Value): void {
    this.values.set(name, value);
  }

  bind(name: string, value: Value, line: number): void {
    if (name) this.set(name, value);
    if (value instanceof List) this.lists.set(name, value);
    else this.lists.delete(name);
    if (value !== undefined || /\d/.test(name)) this.definitions.bindings.push({ name, value, scope: this, line });
  }

  /** The list whose entries are to be set. A branch gets a copy of its own, so that it leaves nothing to the next branch. */
  listToChange(name: string, line: number): List {
    const own = this.lists.get(name);
    if (own) return (this.set(name, own), own);
    const home = this.chain.find((scope) => scope.lists.has(name));
    const outer = home?.lists.get(name);
    if (outer && this.kind === "loop") return outer;
    const list = outer && home!.unit === this.unit ? copyOf(outer) : new List([], true);
    this.bind(name, list, line);
    return list;
  }

  /** What a branch or a loop has set is still there after it. But the state that a whole step leaves is a new one. */
  close(line: number): Scope {
    this.lastLine = line;
    const callees =
      this.kind === "loop"
        ? this.definitions.calls.slice(-20).flatMap(({ scope, callee }) => (scope === this ? callee : []))
        : [];
    const holdsStep = new Set(callees).size < callees.length || (this.kind === "branch" && this.name !== "");
    if (this.kind === "branch" || this.kind === "loop")
      for (const [name, value] of this.values) if (!(holdsStep && isSeveral(value))) this.parent!.set(name, value);
    return this.parent ?? this;
  }
}
