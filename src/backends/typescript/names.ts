import type { Value } from "../../ir/nodes.js";
import { runtimeExports } from "./runtime-areas.js";

const LANGUAGE = new Set(
  `arguments async await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield Infinity NaN Math
  Float64Array exports require`.split(/\s+/),
);

/** Hands out identifiers within one emitted function, so that a user's name never collides with any other. */
export class Names {
  private readonly outer: ReadonlySet<string>;
  private readonly names = new Map<Value, string>();
  /** Those in scope, in the order of their declaration. */
  private readonly taken = new Set<string>();
  private declared: string[] = [];
  private readonly repeats = new Map<string, number>();

  /** `outer` are the names that the function reads from around it. */
  constructor(outer: Iterable<string>) {
    this.outer = new Set(outer);
  }

  of(variable: Value): string {
    return this.names.get(variable) ?? variable.name;
  }

  /** The name that it wants, or something like it. The derivatives x' and x'' become x_t and x_tt. */
  declare(variable: Value, wanted = variable.name): string {
    let stem = wanted.replace(/'+/, (primes) => `_${"t".repeat(primes.length)}`).replace(/\P{ID_Continue}/gu, "_");
    if (!/^[\p{ID_Start}_]/u.test(stem)) stem = `_${stem}`;
    const isReserved = (name: string) => LANGUAGE.has(name) || this.outer.has(name) || runtimeExports().has(name);
    while (isReserved(stem)) stem += "_";
    let name = stem;
    while (this.taken.has(name) || isReserved(name)) {
      this.repeats.set(stem, (this.repeats.get(stem) ?? 1) + 1);
      name = `${stem}${/\d$/.test(stem) ? "_" : ""}${this.repeats.get(stem)}`;
    }
    this.taken.add(name);
    this.declared.push(name);
    this.names.set(variable, name);
    return name;
  }

  /** The names that `print` declares are free again after it. */
  scoped<T>(print: () => T): T {
    const outer = this.declared;
    this.declared = [];
    const result = print();
    for (const name of this.declared) this.taken.delete(name);
    this.declared = outer;
    return result;
  }
}
