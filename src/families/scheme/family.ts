import { InputError } from "../../common/errors.js";
import { didYouMean, quoted } from "../../common/words.js";
import { schema } from "../../formats/schema.js";
import type { Family } from "../family.js";
import { analyzeScheme, growthInRatio, schemeStepLimit } from "./analyze.js";
import { checkScheme } from "./check.js";
import { readSchemeJson, schemeAsLatex, schemeAsText, writeScheme } from "./files.js";
import { schemeOfText, type TypedScheme } from "./method.js";

const type = "difference scheme";
const namesOf = ({ field }: TypedScheme) => field.names.slice(2);

export const scheme: Family<TypedScheme> = {
  kind: "scheme",
  file: {
    read: readSchemeJson,
    schema: () => schema.method(["equation"], { equation: schema.text, definitions: schema.mapOf(schema.formula) }),
  },
  write: writeScheme,
  formats: { text: schemeAsText, latex: schemeAsLatex },
  summarize: () => ({ stages: 1, type }),
  check: (method, options) => ({ result: checkScheme(method, options) }),
  analyze: (method) => ({ type, ...analyzeScheme(method) }),
  roles: {
    scheme: (method) => ({
      stepLimit: (problem) => schemeStepLimit(method, problem),
      growth: () => growthInRatio(method),
    }),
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
