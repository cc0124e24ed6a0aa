// Finding, reading and printing a method of any family.
import { checkWhole, InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { closest, listed, quoted } from "../common/words.js";
import type { Summary } from "../families/family.js";
import { familyOf, isMethod, type Method, roleOf } from "../families/index.js";
import { readRecurrence } from "../families/multistep/recurrence.js";
import { readSchemeText } from "../families/scheme/files.js";
import { looksLikeScheme } from "../families/scheme/method.js";
import { formatJson } from "../formats/json.js";
import { LANGUAGE_WRITERS, asLiterals } from "../formats/literals.js";
import { cleanText, isFile, readSource, STANDARD_INPUT } from "../formats/text-file.js";
import { aliasesOf, canonicalName, catalogMethod, catalogNames, similarNames } from "./catalog.js";
import { DERIVED_FAMILIES, derivedMethod } from "./derived.js";
import { familyMember, singleMethodNames } from "./members.js";
import { readMethod } from "./read-method.js";

/** For `solve`, `emit` and `compile`: an explicit method, and a stiff one that takes over when it is needed. */
export const AUTO = "auto";

/** A method, or a file's path or a catalogue name. */
export type MethodLike = Method | string;

export interface ReadOptions {
  /** Names the text in messages. */
  readonly file?: string;
  /** Which way to read a listing that allows several, from 1. */
  readonly reading?: number;
}

/** Reads a method file, or a tableau as it stands in a paper, a spreadsheet or source code. */
export function parseMethod(text: string, { file, reading }: ReadOptions = {}): Method {
  if (typeof text !== "string") throw new InputError("parseMethod takes a text; give an object through JSON.stringify");
  return readMethod({ text: cleanText(text), file }, reading);
}

/** The member of a family that these values of its parameters give. Any that are not set stay free. */
export function setParameters(methodLike: MethodLike, values: Readonly<Record<string, string>>): Method {
  const method = loadMethod(methodLike);
  const family = familyOf(method);
  if (!family.parameters) throw new InputError(`${method.name ?? "the method"} has no parameters to set`);
  return family.parameters.set(method, values) as Method;
}

/** A file wins over a catalogue name. "-" is standard input. */
export function loadMethod(method: MethodLike, { reading }: Pick<ReadOptions, "reading"> = {}): Method {
  if (typeof method !== "string") {
    if (isMethod(method)) return method;
    throw new InputError(
      "a method is a name, a path, or what parseMethod makes of a text such as JSON.stringify({ A, b })",
    );
  }
  if (method === STANDARD_INPUT || isFile(method)) return readMethod(readSource(method), reading);
  if (method === AUTO)
    throw new InputError("auto is no single method: it switches between tsitouras-5 and rodas-5p. Name one of them");
  if (looksLikeScheme(method)) return readSchemeText({ text: method });
  const name = canonicalName(method);
  if (name) return catalogMethod(name);
  const member = derivedMethod(method, loadIntegrator) ?? familyMember(method);
  if (member) return member;
  const recurrence = method.includes("=") && readRecurrence({ text: method });
  if (recurrence) return recurrence;
  if (/[/\\]|\.[a-z]\w*$/i.test(method)) return readMethod(readSource(method));
  const single = closest(method, [...singleMethodNames(), ...DERIVED_FAMILIES.map((family) => family.name)]);
  const similar = single ? [single] : similarNames(method);
  const advice =
    similar.length > 0 ? `did you mean ${listed(similar, "or")}?` : "`methodsmith list` shows the catalogue";
  throw new InputError(`${quoted(method)} is neither a file nor a known method; ${advice}`);
}

export interface CatalogEntry extends Summary {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly order: number;
  readonly embeddedOrder: number | null;
  readonly source: string;
}

/** The catalogue, by type and then by order. */
export function listMethods(): CatalogEntry[] {
  const entries = catalogNames().map((name) => {
    const method = catalogMethod(name);
    const { order, embeddedOrder = null } = method.claims!;
    const summary = familyOf(method).summarize(method);
    return { name, aliases: aliasesOf(name), ...summary, order: order!, embeddedOrder, source: method.source! };
  });
  const rank = ({ type }: CatalogEntry) => entries.findIndex((entry) => entry.type === type);
  return entries.toSorted((a, b) => rank(a) - rank(b) || a.order - b.order || a.stages - b.stages);
}

export interface FormatOptions {
  /** "text" (the default), "json", "latex", or another that the method's family offers. */
  readonly format?: string;
  /** Prints decimals of this many significant digits in place of exact values. */
  readonly digits?: number;
}

export function formatMethod(methodLike: MethodLike, { format = "text", digits }: FormatOptions = {}): string {
  const method = loadMethod(methodLike);
  const family = familyOf(method);
  if (digits !== undefined) checkWhole("the number of digits", digits, limits.digits);
  if (format === "json") return formatJson(family.write(method, digits));
  if (Object.hasOwn(family.formats, format)) return family.formats[format](method, digits);
  if (Object.hasOwn(LANGUAGE_WRITERS, format))
    return asLiterals(family.write(method, digits), LANGUAGE_WRITERS[format]);
  const known = listed(["json", ...Object.keys(family.formats), ...Object.keys(LANGUAGE_WRITERS)], "or");
  throw new InputError(`${quoted(format)} is not a format for this method; choose ${known}`);
}

/** For a method that is run or built upon. There leapfrog is Störmer and Verlet's method, and not the scheme for advection. */
export function loadIntegrator(methodLike: MethodLike): Method {
  const method = loadMethod(methodLike);
  return roleOf(method, "scheme") && method.name === "leapfrog" ? loadMethod("stormer-verlet") : method;
}
