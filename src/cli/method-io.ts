// Loading and saving methods for the commands.
import { basename } from "node:path";
import { AUTO, loadIntegrator, loadMethod, type MethodLike, setParameters } from "../catalog/load.js";
import { at } from "../common/errors.js";
import { shortened } from "../common/words.js";
import { steadyMethod } from "../domains/iteration/module.js";
import { familyOf, type Method } from "../families/index.js";
import type { AnyProblem } from "../formats/load-problem.js";
import { isFile } from "../formats/text-file.js";
import { preciseValue, setOption } from "./arguments.js";
import type { Terminal } from "./terminal.js";

const FORMAT_BY_ENDING = new Map(
  Object.entries({
    json: "json",
    txt: "text",
    tex: "latex",
    py: "python",
    jl: "julia",
    m: "matlab",
    c: "c",
    h: "c",
    f90: "fortran",
  }),
);

export function formatForFile(path: string | undefined): string | undefined {
  return FORMAT_BY_ENDING.get(path?.split(".").at(-1) ?? "");
}

/** For commands that run a method, and so also take `auto`. */
export function runnableMethod(name: string, flags: { readonly reading?: number }, terminal: Terminal): MethodLike {
  return name === AUTO ? name : loadIntegrator(loadAndTell(name, flags, terminal));
}

/** For commands that do not print findings, in which assumptions would otherwise show. */
export function loadAndTell(name: string, flags: { readonly reading?: number }, terminal: Terminal): Method {
  const method = loadMethod(name, flags);
  terminal.sayNotes([...(method.doubts ?? []), ...(method.notes ?? [])]);
  return method;
}

/** A method takes the name of its file if it has none, or the same as another. */
function namedApart(methods: readonly Method[], written: readonly string[]): Method[] {
  return methods.map((method, k) => {
    const isShared = methods.some((other, j) => other.name === method.name && written[j] !== written[k]);
    const isDistinct = written.every((other) => other === written[k] || basename(other) !== basename(written[k]));
    const own = shortened(isFile(written[k]) && isDistinct ? basename(written[k]) : written[k]);
    return method.name && !isShared ? method : ({ ...method, name: own } as Method);
  });
}

/** The methods that `analyze` and `report` set side by side, and the settings that are left for the problem. */
export function comparedMethods(
  names: readonly string[],
  flags: { readonly reading?: number; readonly set?: Readonly<Record<string, string>> },
  problem: AnyProblem | undefined,
): { methods: Method[]; set: Record<string, number> | undefined } {
  const given = names.map((name) =>
    name === AUTO && problem?.kind === "grid" && problem.isSteady
      ? steadyMethod(name, problem)
      : loadMethod(name, flags),
  );
  const { methods, set } = withSettingsShared(given, flags.set, takesSettings(problem));
  return { methods: namedApart(methods, names), set };
}

export const takesSettings = (problem: AnyProblem | undefined) => problem !== undefined && problem.kind !== "matrix";

export const sharedSetOption = () =>
  setOption("a parameter of the method or of the problem, or an initial value; may be repeated", (text) => text);

/** A setting belongs to each method that has such a parameter, and otherwise to the problem, which gets `set`. */
export function withSettingsShared<M extends MethodLike>(
  given: readonly M[],
  texts: Readonly<Record<string, string>> = {},
  hasProblem: boolean,
): { methods: (M | Method)[]; set: Record<string, number> | undefined } {
  const has = (method: MethodLike, key: string) =>
    typeof method !== "string" && familyOf(method).parameters?.namesOf(method).includes(key);
  const isForMethods = (key: string) => given.some((method) => has(method, key));
  const settings = Object.entries(texts);
  const methods = given.map((method) => {
    // With no problem to take it, a stray name gets the method's own refusal.
    const own = settings.filter(([key]) => has(method, key) || !(hasProblem || isForMethods(key)));
    return own.length > 0 ? setParameters(method, Object.fromEntries(own)) : method;
  });
  const rest = settings.filter(([key]) => !isForMethods(key));
  const valueOf = (key: string, text: string) => at({}, `--set ${key}`, () => preciseValue(text).toNumber());
  return {
    methods,
    set: rest.length > 0 ? Object.fromEntries(rest.map(([key, text]) => [key, valueOf(key, text)])) : undefined,
  };
}
