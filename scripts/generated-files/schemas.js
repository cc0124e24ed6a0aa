// JSON Schemas for editors. Each family supplies that of its own files.
import { createJiti } from "jiti";

const source = createJiti(import.meta.url, { fsCache: false });
const { FILE_FORMS } = await source.import("../../src/families/index.ts");
const { schema } = await source.import("../../src/formats/schema.ts");
const { anyOf, described, flag, formula, has, header, listOf, mapOf, matrix, record, ref, text, texts, vector, whole } =
  schema;

const oneOrMany = (item) => anyOf(item, listOf(item));
const ends = listOf(formula, { minItems: 2, maxItems: 2 });
const document = (title, body) => ({ $schema: "http://json-schema.org/draft-07/schema#", title, ...body });

const KINDS = Object.fromEntries([...FILE_FORMS].map(([kind, form]) => [kind, form.schema()]));
const IMPLIED = [...FILE_FORMS].flatMap(([kind, { impliedBy }]) => (impliedBy ? [[impliedBy, kind]] : []));

const methodSchema = document("A method file for methodsmith", {
  type: "object",
  properties: { kind: { enum: Object.keys(KINDS) } },
  if: has("kind"),
  then: {
    allOf: Object.keys(KINDS).map((kind) => ({ if: { properties: { kind: { const: kind } } }, then: ref(kind) })),
  },
  else: IMPLIED.reduceRight((rest, [key, kind]) => ({ if: has(key), then: ref(kind), else: rest }), ref("runge-kutta")),
  definitions: KINDS,
});

const problem = (required, properties) =>
  record(required, {
    kind: text,
    ...header,
    parameters: described("Values that a run may change", mapOf(formula)),
    definitions: described('Named formulas. A key such as "f(x)" defines a function', mapOf(formula)),
    span: described("The first and the last time", ends),
    ...properties,
  });
const byField = anyOf(formula, vector, mapOf(formula));

const problemSchema = document("A problem file for methodsmith", {
  type: "object",
  if: has("domain"),
  then: ref("grid"),
  else: ref("initial-value"),
  definitions: {
    "initial-value": {
      ...problem(["initial"], {
        equations: described(
          "Each variable's derivative. A key with primes, such as x'', is the derivative itself",
          mapOf(formula),
        ),
        hamiltonian: text,
        positions: texts,
        momenta: texts,
        initial: mapOf(formula),
        mass: described("M in M·y′ = f, which may be singular", matrix),
        events: listOf(
          record(["when"], {
            when: described("A formula that changes its sign", formula),
            direction: { enum: ["rising", "falling", "both"] },
            terminal: flag,
            name: text,
          }),
        ),
        reference: described("The known end state", mapOf(formula)),
      }),
      oneOf: [has("equations"), { required: ["hamiltonian", "positions", "momenta"] }],
    },
    grid: {
      ...problem(["domain", "intervals"], {
        equation: described("Such as u_t = u_xx", byField),
        equations: byField,
        domain: described("The ends of each axis", { ...mapOf(ends), minProperties: 1, maxProperties: 3 }),
        intervals: anyOf(whole, listOf(whole), mapOf(whole)),
        boundary: described(
          'A value, "periodic", or conditions by side, such as {"x=0": "u_x = 1"}',
          anyOf(formula, vector, mapOf(anyOf(formula, vector, mapOf(oneOrMany(formula))))),
        ),
        region: described("Such as x^2 + y^2 < 1", text),
        initial: byField,
        exact: described("The known solution", byField),
        accuracy: described("The order of the differences", whole),
        upwind: anyOf(flag, whole),
        elements: described("Such as P1 or Q1", text),
        mass: { enum: ["consistent", "lumped"] },
      }),
      oneOf: [has("equation"), has("equations")],
    },
  },
});

const extension = described("Of emitted files. Default: ts", { enum: ["ts", "mts", "js", "mjs"] });

const configSchema = document(
  "methodsmith.config.json",
  record(["kernels"], {
    outDir: described("Default: generated", text),
    extension,
    kernels: listOf(
      record(["name"], {
        name: described("Of the emitted file, without its ending", text),
        method: described("A name from `methodsmith list`, or a file. Default, with a problem: auto", text),
        problem: described("A file", text),
        extension,
        shape: { enum: ["fused", "unrolled", "looped", "low-storage"] },
        standalone: described("Puts the runtime inside the file", flag),
        lean: described("Leaves out events and the watch for stiffness", flag),
        ensemble: described("Also exports solveEnsemble and solveEnsembleAsync", flag),
        edges: described("What lies beyond a stencil's array", { enum: ["one-sided", "periodic", "zero"] }),
        intervals: described("In place of a grid problem's own", oneOrMany(whole)),
      }),
    ),
  }),
);

export const schemas = { method: methodSchema, problem: problemSchema, config: configSchema };
