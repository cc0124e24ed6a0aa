import { InputError } from "../common/errors.js";
import { didYouMean, quoted } from "../common/words.js";
import { readSchemeJson, schemeAsLatex, schemeAsText, writeScheme } from "../formats/scheme-files.js";
import { analyzeScheme } from "../methods/scheme/analyze.js";
import { checkScheme } from "../methods/scheme/check.js";
import { schemeOfText, type TypedScheme } from "../methods/scheme/scheme.js";
import type { Family } from "./families.js";

const type = "difference scheme";
const namesOf = ({ field }: TypedScheme) => field.names.slice(2);

export const scheme: Family<TypedScheme> = {
  read: readSchemeJson,
  write: writeScheme,
  formats: { text: schemeAsText, latex: schemeAsLatex },
  summarize: () => ({ stages: 1, type }),
  check: (method, options) => ({ result: checkScheme(method, options) }),
  analyze: (method) => ({ type, ...analyzeScheme(method) }),
  kernel(method) {
    throw new InputError(`${method.name ?? "this"} cannot be run, as its type is ${type}`);
  },
  parameters: {
    namesOf,
    set(method, values) {
      const stray = Object.keys(values).find((name) => !namesOf(method).includes(name));
      if (stray)
        throw new InputError(`${quoted(stray)} is not a parameter of the scheme${didYouMean(stray, namesOf(method))}`);
      return schemeOfText(method, method.equation, { ...values, ...method.definitions });
    },
  },
};
