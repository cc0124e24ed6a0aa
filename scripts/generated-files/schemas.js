// JSON Schemas for editors. They describe a file's form; the readers check its meaning too.

const described = (description, schema) => ({ description, ...schema });
const ref = (name) => ({ $ref: `#/definitions/${name}` });
const listOf = (items, bounds) => ({ type: "array", items, ...bounds });
const mapOf = (values) => ({ type: "object", additionalProperties: values });
const anyOf = (...choices) => ({ anyOf: choices });
const oneOrMany = (item) => anyOf(item, listOf(item));
const has = (key) => ({ required: [key] });

const text = { type: "string" };
const flag = { type: "boolean" };
const whole = { type: "integer", minimum: 0 };
const texts = listOf(text);
const formula = { type: ["string", "number"] };
const vector = listOf(formula);
const matrix = listOf(vector);
const ends = listOf(formula, { minItems: 2, maxItems: 2 });

const REMARKS = "^(\\$schema|comment|description|notes?)$";

const record = (required, properties) => ({
  type: "object",
  ...(required.length > 0 && { required }),
  properties,
  patternProperties: { [REMARKS]: {} },
  additionalProperties: false,
});

const document = (title, schema) => ({ $schema: "http://json-schema.org/draft-07/schema#", title, ...schema });

const header = { name: text, source: described("Whom it is by, and where it was published", text) };
const claims = described("What `check` is to confirm", record([], { order: whole, embeddedOrder: whole }));
const method = (required, properties) => record(required, { kind: text, ...header, claims, ...properties });

const tableau = {
  c: described("The nodes. Default: the sums of the rows", vector),
  A: described("By rows, which may be short", matrix),
  b: described("The weights", vector),
  bHat: described("The weights of the embedded method", vector),
};
const parameters = described("The names that the entries may use", texts);
const weights = described('By offset, such as "-1" or "1,-1", for unit spacing', mapOf(formula));
const parts = listOf(anyOf(described("A name from the catalogue", text), ref("runge-kutta")), {
  minItems: 2,
  maxItems: 2,
});

const KINDS = {
  "runge-kutta": {
    ...method([], {
      ...tableau,
      williamson: record(["A", "B"], { A: vector, B: vector }),
      shuOsher: record(["alpha", "beta"], { alpha: matrix, beta: matrix }),
      dense: described("The rows K of b(θ) = θ·b + θ(1 − θ)·(K₁ + θ·K₂ + …)", matrix),
      denseStages: described("Rows of A that only the interpolant uses", matrix),
      design: described(
        "The search that found it",
        record(["request", "seed", "starts"], { request: text, seed: whole, starts: whole }),
      ),
      parameters,
      excluded: texts,
      singularCases: listOf(record(["where"], { where: texts, parameters: anyOf(texts, { type: "null" }) })),
    }),
    ...anyOf({ required: ["A", "b"] }, has("williamson"), has("shuOsher")),
  },
  rosenbrock: method(["gamma", "A", "C", "m"], {
    gamma: formula,
    A: matrix,
    C: matrix,
    m: vector,
    mHat: vector,
    c: vector,
    d: vector,
    dense: matrix,
  }),
  "rational-function": method(["numerator", "denominator"], {
    numerator: vector,
    denominator: vector,
    coefficients: vector,
    extent: formula,
  }),
  multistep: method(["alpha", "beta"], {
    alpha: described("The weights of y, oldest first", vector),
    beta: described("The weights of f, oldest first", vector),
    parameters,
    stepRatios: vector,
  }),
  "predictor-corrector": method(["predictor", "corrector"], {
    predictor: ref("multistep"),
    corrector: ref("multistep"),
    mode: described("Such as PECE", text),
  }),
  "variable-order": method(["name"], { name: { enum: ["adams", "bdf"] } }),
  stencil: method(["weights"], {
    weights,
    rhsWeights: weights,
    weightsByOrder: mapOf(weights),
    order: anyOf(whole, { const: "Infinity" }),
    operator: described("Such as u_xx", text),
    parameters,
    truncation: {},
  }),
  element: method(["name"], {
    dimension: whole,
    lumped: flag,
    nodes: texts,
    stiffness: matrix,
    mass: matrix,
    stencils: { type: "array" },
  }),
  scheme: method(["equation"], { equation: text, definitions: mapOf(formula) }),
  "time-stepper": method(["name"], {}),
  iteration: method(["method"], { method: described("Such as cg:preconditioner=ic", text) }),
  factorisation: method(["algorithm"], { algorithm: text, shape: listOf(whole) }),
  additive: method(["parts"], { parts: described("For the non-stiff and the stiff terms", parts) }),
  partitioned: method(["parts"], { parts: described("For the positions and the momenta", parts), separable: flag }),
  composition: method(["weights"], {
    weights: described("The shares of a step that the Störmer-Verlet steps take", vector),
  }),
  nystrom: method(["c", "A", "bBar", "b"], { ...tableau, APrime: matrix, bBar: vector, bBarHat: vector }),
  exponential: method(["A", "b"], { ...tableau, rosenbrock: flag }),
  chebyshev: method(["order", "damping"], { order: { enum: [1, 2] }, damping: formula, stages: whole, ...tableau }),
  gbs: method([], {}),
  extrapolated: method(["base"], { base: { $ref: "#" } }),
};

/** Without `kind`, the first of these keys that is there decides. */
const IMPLIED = { m: "rosenbrock", parts: "additive", bBar: "nystrom", alpha: "multistep" };

const methodSchema = document("A method file for methodsmith", {
  type: "object",
  properties: { kind: { enum: Object.keys(KINDS) } },
  if: has("kind"),
  then: {
    allOf: Object.keys(KINDS).map((kind) => ({ if: { properties: { kind: { const: kind } } }, then: ref(kind) })),
  },
  else: Object.entries(IMPLIED).reduceRight(
    (rest, [key, kind]) => ({ if: has(key), then: ref(kind), else: rest }),
    ref("runge-kutta"),
  ),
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
        edges: described("What lies beyond a stencil's array", { enum: ["one-sided", "periodic", "zero"] }),
        intervals: described("In place of a grid problem's own", oneOrMany(whole)),
      }),
    ),
  }),
);

export const schemas = { method: methodSchema, problem: problemSchema, config: configSchema };
