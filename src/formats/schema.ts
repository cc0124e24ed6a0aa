// Pieces of the JSON Schemas that editors use. A schema describes a file's form; the readers check its meaning too.

export type Schema = Readonly<Record<string, unknown>>;
type Keys = Readonly<Record<string, Schema>>;

const described = (description: string, schema: Schema): Schema => ({ description, ...schema });
const listOf = (items: Schema, bounds?: Schema): Schema => ({ type: "array", items, ...bounds });

const text: Schema = { type: "string" };
const whole: Schema = { type: "integer", minimum: 0 };
const formula: Schema = { type: ["string", "number"] };
const vector = listOf(formula);
const matrix = listOf(vector);

const REMARKS = "^(\\$schema|comment|description|notes?)$";

const record = (required: readonly string[], properties: Keys): Schema => ({
  type: "object",
  ...(required.length > 0 && { required }),
  properties,
  patternProperties: { [REMARKS]: {} },
  additionalProperties: false,
});

const header = { name: text, source: described("Whom it is by, and where it was published", text) };
const claims = described("What `check` is to confirm", record([], { order: whole, embeddedOrder: whole }));

export const schema = {
  ...{ described, listOf, record, header, text, whole, formula, vector, matrix },
  flag: { type: "boolean" },
  texts: listOf(text),
  ref: (name: string): Schema => ({ $ref: `#/definitions/${name}` }),
  mapOf: (values: Schema): Schema => ({ type: "object", additionalProperties: values }),
  anyOf: (...choices: Schema[]): Schema => ({ anyOf: choices }),
  has: (key: string): Schema => ({ required: [key] }),
  /** A method file with these keys of its own. */
  method: (required: readonly string[], keys: Keys) => record(required, { kind: text, ...header, claims, ...keys }),
  parameters: described("The names that the entries may use", listOf(text)),
  tableau: {
    c: described("The nodes. Default: the sums of the rows", vector),
    A: described("By rows, which may be short", matrix),
    b: described("The weights", vector),
    bHat: described("The weights of the embedded method", vector),
  },
};
