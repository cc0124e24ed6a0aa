import { linesOf, readsOf, type Statement } from "./statements.js";

/** For the template `functions`. */
export interface FunctionView {
  readonly name: string;
  readonly parameters: string;
  readonly returns: string;
  readonly body: string;
}

export function functionView(
  name: string,
  types: Record<string, string>,
  returns: string,
  body: readonly Statement[],
): FunctionView {
  return { name, parameters: parameterList(types, readsOf(body)), returns, body: linesOf(body) };
}

/** A parameter list in which those that the body does not read are marked, for `noUnusedParameters`. */
export function parameterList(parameters: Readonly<Record<string, string>>, reads: ReadonlySet<string>): string {
  return Object.entries(parameters)
    .map(([name, type]) => `${reads.has(name) ? "" : "_"}${name}: ${type}`)
    .join(", ");
}
