// Iterative methods as users name them, such as cg:preconditioner=ssor,omega=1.8. What is left out is derived later.
import { parseCoefficient } from "../../algebra/coefficient.js";
import { surds } from "../../algebra/surd.js";
import { at, checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { didYouMean, listed, quoted } from "../../common/words.js";
import type { MethodHeader } from "../../theory/method.js";

const whole = (least: number) => (text: string) => {
  if (!/^\d+$/.test(text)) throw new InputError(`${quoted(text)} is not a whole number`);
  checkWhole("it", Number(text), limits.iterationSetting, least);
  return Number(text);
};

function positive(text: string): number {
  const value = surds.toNumber(parseCoefficient(text).value);
  if (!(value > 0 && value < Infinity)) throw new InputError(`it must be positive, not ${quoted(text)}`);
  return value;
}

const plain = (text: string) =>
  text
    .toLowerCase()
    .replace(/[\s_-]/g, "")
    .replace("ize", "ise");

const oneOf =
  <const T extends string>(...choices: T[]) =>
  (text: string): T => {
    const choice = choices.find((own) => plain(own) === plain(text) || plain(own) === `${plain(text)}d`);
    if (choice) return choice;
    throw new InputError(`${quoted(text)} is not a choice; take ${listed(choices, "or")}`);
  };

const SETTINGS = {
  omega: positive,
  ordering: oneOf("lexicographic", "backward", "symmetric", "red-black", "line", "zebra", "plane", "zebra-plane"),
  along: (text: string) => text,
  shifts: whole(1),
  degree: whole(1),
  low: positive,
  high: positive,
  restart: whole(1),
  cycle: oneOf("V", "W", "F"),
  pre: whole(0),
  post: whole(0),
  levels: whole(2),
  coarse: oneOf("rediscretised", "galerkin", "operator"),
  coarsening: oneOf("full", "semi"),
  nested: (text: string) => oneOf("true", "false")(text) === "true",
};

type Key = keyof typeof SETTINGS;

interface Entry {
  readonly description: string;
  readonly keys?: readonly Key[];
  /** The key that names the method inside it, or how many such methods it lists. */
  readonly inner?: "preconditioner" | "smoother" | readonly [least: number, most: number];
}

const sweeps = (description: string): Entry => ({ description, keys: ["omega", "ordering", "along"] });
const krylov = (description: string, ...keys: Key[]): Entry => ({ description, keys, inner: "preconditioner" });
const CYCLE_KEYS: Key[] = ["cycle", "pre", "post", "levels"];
const cycles = (description: string): Entry => ({
  description,
  keys: [...CYCLE_KEYS, "coarse", "coarsening", "nested"],
  inner: "smoother",
});

export const ITERATIONS = {
  richardson: { description: "Richardson's iteration", keys: ["omega"] },
  jacobi: { description: "damped Jacobi iteration", keys: ["omega"] },
  "gauss-seidel": sweeps("Gauss-Seidel iteration"),
  sor: sweeps("successive over-relaxation"),
  ssor: sweeps("symmetric successive over-relaxation"),
  adi: { description: "alternating directions with Wachspress's shifts", keys: ["shifts"] },
  kaczmarz: { description: "Kaczmarz's projections", keys: ["omega"] },
  ilu: { description: "incomplete LU factors with no fill" },
  ic: { description: "incomplete Cholesky factors with no fill" },
  mic: { description: "incomplete factors that keep the row sums" },
  product: { description: "iterations in turn", inner: [2, Infinity] },
  adjoint: { description: "the adjoint of an iteration", inner: [1, 1] },
  symmetric: { description: "an iteration and then its adjoint", inner: [1, 1] },
  damped: { description: "an iteration whose change is multiplied by omega", keys: ["omega"], inner: [1, 1] },
  chebyshev: krylov("Chebyshev acceleration", "degree", "low", "high"),
  "steepest-descent": krylov("steepest descent"),
  cg: krylov("conjugate gradients"),
  cr: krylov("conjugate residuals"),
  minres: krylov("MINRES"),
  gmres: krylov("restarted GMRES", "restart"),
  gcr: krylov("generalised conjugate residuals", "restart"),
  bicg: krylov("biconjugate gradients"),
  cgs: krylov("conjugate gradients squared"),
  bicgstab: krylov("BiCGSTAB"),
  lsqr: { description: "LSQR" },
  multigrid: cycles("multigrid"),
  "two-grid": cycles("the two-grid method"),
  fas: { description: "nonlinear multigrid, by the full approximation scheme", keys: CYCLE_KEYS },
  direct: { description: "sparse LU factors with iterative refinement" },
} satisfies Record<string, Entry>;

export type IterationName = keyof typeof ITERATIONS;

const OTHER_NAMES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(["red-black", "line", "zebra", "plane"].map((name) => [name, `gauss-seidel:ordering=${name}`])),
  "symmetric-gauss-seidel": "gauss-seidel:ordering=symmetric",
  sgs: "gauss-seidel:ordering=symmetric",
  gs: "gauss-seidel",
  "damped-jacobi": "jacobi",
  ilu0: "ilu",
  ic0: "ic",
  mic0: "mic",
  milu: "mic",
  "conjugate-gradients": "cg",
  "conjugate-gradient": "cg",
  "conjugate-residuals": "cr",
  "conjugate-residual": "cr",
  fmg: "multigrid:nested=true",
  mg: "multigrid",
  pcg: "cg:preconditioner=ic",
  "red-black-gauss-seidel": "gauss-seidel:ordering=red-black",
  ...Object.fromEntries([..."VWF"].map((cycle) => [`${cycle.toLowerCase()}-cycle`, `multigrid:cycle=${cycle}`])),
};

export type IterationSpec = { readonly [K in Key]?: ReturnType<(typeof SETTINGS)[K]> } & {
  readonly name: IterationName;
  /** The methods inside it. */
  readonly parts: readonly IterationSpec[];
};

export interface IterativeMethod extends MethodHeader {
  readonly kind: "iteration";
  /** As it was written. */
  readonly method: string;
  readonly spec: IterationSpec;
}

export const iterationNames = (): string[] => [...Object.keys(ITERATIONS), ...Object.keys(OTHER_NAMES)];

const spelled = (name: string) => iterationNames().find((known) => plain(known) === plain(name));

const withRestart = (text: string) => text.replace(/^(gmres|gcr)[(:](\d+)\)?$/i, "$1:restart=$2");

/** At the commas outside brackets. */
function items(text: string): string[] {
  const found = [""];
  let depth = 0;
  for (const letter of text) {
    depth += letter === "(" ? 1 : letter === ")" ? -1 : 0;
    if (depth < 0) break;
    if (letter === "," && depth === 0) found.push("");
    else found[found.length - 1] += letter;
  }
  if (depth !== 0) throw new InputError("its brackets do not match");
  return found.map((item) => item.trim()).filter((item) => item !== "");
}

/** `handed` holds the settings that the method around it has no use for. */
function parseSpec(text: string, handed: readonly string[], depth: number): IterationSpec {
  checkWhole("the nesting of methods", depth, limits.iterationNesting);
  const [, written, rest = ""] = /^([^:]*)(?::(.*))?$/s.exec(withRestart(text.replace(/^\((.*)\)$/s, "$1")))!;
  const known = spelled(written);
  if (!known) throw new InputError(`${quoted(written)} is not an iteration${didYouMean(written, iterationNames())}`);
  const given = [...items(rest), ...handed];
  if (Object.hasOwn(OTHER_NAMES, known)) return parseSpec(OTHER_NAMES[known], given, depth);
  const name = known as IterationName;
  const { keys = [], inner }: Entry = ITERATIONS[name];
  const [settings, parts, others] = [new Map<string, unknown>(), [] as string[], [] as string[]];
  for (const item of given) {
    const [, key, value] = /^(\w+)\s*=\s*(.*)$/s.exec(item) ?? [];
    const own = keys.find((candidate) => candidate === key);
    if (own && settings.has(own)) throw new InputError(`${own} is set twice`);
    if (own)
      settings.set(
        own,
        at({}, own, () => SETTINGS[own](value)),
      );
    else if (
      key === undefined
        ? inner && !/^[\d.]/.test(item)
        : key === inner || (inner === "preconditioner" && /^(?:precond|pc)$/.test(key))
    )
      parts.push(value ?? item);
    else others.push(item);
  }
  const [least, most] = typeof inner === "object" ? inner : [0, 1];
  if (parts.length < least || parts.length > most)
    throw new InputError(
      `${name} takes ${most > 1 ? "two or more iterations" : "one iteration"}, as in ${name}:${most > 1 ? "jacobi,(sor:omega=1.2)" : "jacobi"}`,
    );
  if (parts[0] === "none") parts.pop();
  if (inner === "smoother" && parts.length === 0 && others.some((item) => /^omega\b/.test(item)))
    parts.push("red-black");
  if (others.length > 0 && parts.length !== 1) {
    const [stray] = others[0].split("=");
    const accepted = typeof inner === "string" ? [inner, ...keys] : keys;
    const advice =
      didYouMean(stray, accepted) || (accepted.length > 0 ? `; write key=value, with ${listed(accepted, "or")}` : "");
    throw new InputError(`${quoted(stray)} is not a setting of ${name}${advice}`);
  }
  return { ...Object.fromEntries(settings), name, parts: parts.map((part) => parseSpec(part, others, depth + 1)) };
}

export function iterativeMethod(method: string, header: Omit<MethodHeader, "kind"> = {}): IterativeMethod {
  return { ...header, kind: "iteration", name: header.name ?? method, method, spec: parseSpec(method, [], 1) };
}

export const namesAnIteration = (text: string): boolean => spelled(withRestart(text).split(":")[0]) !== undefined;

export const FAS_DEFAULTS = { cycle: "V", pre: 2, post: 1 } as const;
