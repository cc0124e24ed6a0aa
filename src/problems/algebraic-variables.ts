import { InputError } from "../common/errors.js";
import { count, listed } from "../common/words.js";
import { BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS } from "../expression/builtins.js";
import { namesIn } from "../expression/syntax.js";
import { TIME } from "./definitions.js";
import type { ProblemDraft } from "./initial-value.js";

/**
 * Gives each `0 = ...` line a variable, so that it becomes a row of M·y′ = f. They are the names that have an initial
 * value but no equation, and then, if the count calls for it, those that nothing defines.
 */
export function withAlgebraicVariables(draft: ProblemDraft): ProblemDraft {
  const { equations, constraints, definitions, initial } = draft;
  if (constraints.length === 0) return draft;
  const defined = new Set([TIME, ...[...equations, ...definitions].map(({ name }) => name)]);
  const guessed = initial.map(({ name }) => name).filter((name) => !defined.has(name));
  const mentioned = [...equations, ...constraints].flatMap(({ text }) => namesIn(text));
  const inDefinitions = definitions.flatMap(({ text, arguments: own = [] }) =>
    namesIn(text).filter((name) => !own.includes(name)),
  );
  const isBuiltin = (name: string) =>
    BUILTIN_FUNCTIONS.includes(name) || BUILTIN_CONSTANTS.has(name) || /^(?:and|or|not)$/.test(name);
  const open = [...mentioned, ...inDefinitions].filter(
    (name) => !defined.has(name) && !isBuiltin(name) && !name.endsWith("'"),
  );
  const names = [...new Set(guessed.length >= constraints.length ? guessed : [...guessed, ...open])];
  if (names.length !== constraints.length) {
    const found =
      names.length === 0
        ? "every name has an equation or a value"
        : `the names with neither an equation nor a value are ${listed(names)}`;
    throw new InputError(
      `${count(constraints.length, "line")} of the form 0 = ... must determine as many variables, but ${found}`,
      constraints[0].place,
    );
  }
  return {
    ...draft,
    equations: [...equations, ...constraints.map((constraint, k) => ({ ...constraint, name: names[k] }))],
    initial: [
      ...initial,
      ...names.filter((name) => !guessed.includes(name)).map((name) => ({ name, text: "0", place: draft.place })),
    ],
  };
}
