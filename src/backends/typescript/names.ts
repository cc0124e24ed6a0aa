import { identifier, type Code } from "./code.js";
import { runtimeExports } from "./runtime-file.js";

const LANGUAGE = `arguments async await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof undefined var void while with yield
  Infinity NaN Math Float64Array exports require`;

/** The locals that templates and kernel builders write by hand. */
const TEMPLATES = "at constants count dy error from h n shared state t to values";

/** Hands out identifiers within one emitted function, so that a user's name never collides with any other. */
export class Names {
  private readonly taken: Set<string>;

  constructor(outer: Iterable<string> = []) {
    this.taken = new Set([...`${LANGUAGE} ${TEMPLATES}`.split(/\s+/), ...runtimeExports().keys(), ...outer]);
  }

  /** `wanted`, or something like it. The derivatives x' and x'' become x_t and x_tt. */
  fresh(wanted: string): Code {
    let name = wanted.replace(/'+/, (primes) => `_${"t".repeat(primes.length)}`).replace(/\P{ID_Continue}/gu, "_");
    if (!/^[\p{ID_Start}_]/u.test(name)) name = `_${name}`;
    while (this.taken.has(name)) name += "_";
    this.taken.add(name);
    return identifier(name);
  }
}

export const [AT, CONSTANTS, FROM, H, SHARED, STATE, T, TO] = "at constants from h shared state t to"
  .split(" ")
  .map(identifier);
