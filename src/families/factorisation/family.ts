import { at, InputError } from "../../common/errors.js";
import { schema } from "../../formats/schema.js";
import type { Family } from "../family.js";
import { type Algorithm, factorisation, type Factorisation, FACTORISATIONS } from "./method.js";

function hasNoOrder({ name }: Factorisation): never {
  throw new InputError(`${name} factors a matrix, and has no order. See \`emit\`, \`verify\` and \`solve\``);
}

const describe = ({ name, algorithm }: Factorisation) => `${name}: ${FACTORISATIONS[algorithm].description}`;

export const factorisations: Family<Factorisation> = {
  kind: "factorisation",
  file: {
    read(json) {
      const fields = json.fields(["algorithm"], ["kind", "name", "shape"], []);
      return at(json.place, "", () =>
        factorisation(
          fields.algorithm.oneOf(Object.keys(FACTORISATIONS) as Algorithm[]),
          fields.shape?.items().map((item) => item.whole()),
        ),
      );
    },
    schema: () => schema.method(["algorithm"], { algorithm: schema.text, shape: schema.listOf(schema.whole) }),
  },
  write: ({ kind, name, algorithm, shape }) => ({ kind, name, algorithm, shape }),
  formats: { text: describe, latex: (method) => `% ${describe(method)}` },
  summarize: () => ({ stages: 1, type: "factorisation" }),
  check: hasNoOrder,
  analyze: hasNoOrder,
  roles: { factorisation: (method) => method },
};
