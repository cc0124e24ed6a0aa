// Richardson's extrapolation of any method with fixed steps, and the solver of Gragg, Bulirsch and Stoer.
import { familyMember } from "../catalog/members.js";
import { InputError, Refusal } from "../common/errors.js";
import { HEADER_KEYS, readHeader, writeHeader } from "../formats/method-json.js";
import { verdictByTheorem, type CheckResult } from "../methods/method.js";
import { richardsonTableau } from "../methods/runge-kutta/extrapolate.js";
import type { Extrapolated, VariableGbs } from "../methods/runge-kutta/extrapolated.js";
import { TEST_PROBLEMS } from "../verify/test-problems.js";
import { check, refuseIfFaulty } from "./checks.js";
import { familyOf, operationOf, readMethodJson, type Family, type Method } from "./families.js";
import { formatMethod } from "./methods.js";

const HIGHEST_GBS_ORDER = 18;

const describeGbs = () =>
  `gbs extrapolates the midpoint rule, and varies its step, and its order from 6 to ${HIGHEST_GBS_ORDER}`;

export const variableGbs: Family<VariableGbs> = {
  read: () => familyMember("gbs") as VariableGbs,
  write: writeHeader,
  formats: { text: describeGbs, latex: () => `% ${describeGbs()}` },
  summarize: () => ({ stages: 1, type: "method of variable order" }),
  check(method, options) {
    const theorem = { order: HIGHEST_GBS_ORDER, reason: "Gragg's theorem, and is the highest that it takes" };
    return { result: verdictByTheorem(method, options, (HIGHEST_GBS_ORDER / 2) ** 2 + 1, theorem) };
  },
  analyze: () => ({ type: "method of variable order" }),
  kernel: (_, { model }) => ({
    template: "nothing",
    construction: `new GbsKernel(context${model ? ", rightHandSide" : ""})`,
    view: {},
    constants: [],
    stabilityLimit: 0,
    estimateOrder: 9,
    remarks: ["It chooses its order and its step for the least work."],
  }),
};

/** The error's next term is one order up, or two for a symmetric method. */
function raisedOrder(base: Method, verdict: CheckResult): number {
  return verdict.order + (familyOf(base).analyze(base, verdict).symmetric ? 2 : 1);
}

export function extrapolate(base: Method): Method {
  const verdict = check(base);
  refuseIfFaulty(base, verdict, "Mend it first");
  operationOf(base, "kernel");
  if (base.kind === "variable-order" || base.kind === "gbs")
    throw new InputError(`${base.name} varies its order, and so has no one error term to remove`);
  if (verdict.stronglyStable === false)
    throw new Refusal(`${base.name ?? "the method"} is only weakly stable, so its error is no series in h`);
  const header = {
    name: `extrapolate:${base.name ?? "unnamed"}`,
    source: ["Richardson, 1911", base.source].filter(Boolean).join("; "),
  };
  const order = raisedOrder(base, verdict);
  if (base.kind !== "runge-kutta") return { kind: "extrapolated", ...header, claims: { order }, base };
  const claims = { order, embeddedOrder: verdict.order };
  const theorem =
    verdict.exact && order > MOST_ORDER_BY_TREES
      ? { ...claims, reason: "Richardson's argument, from that of the method" }
      : undefined;
  return { kind: "runge-kutta", ...header, claims, theorem, ...richardsonTableau(base, verdict.order) };
}

const MOST_ORDER_BY_TREES = 9;

const printer =
  (format: string, mark: string) =>
  ({ base }: Extrapolated<Method>, digits?: number) =>
    `${mark} Richardson's extrapolation, from one step and two half steps of:\n${formatMethod(base, { format, digits })}`;

export const extrapolated: Family<Extrapolated<Method>> = {
  read(json) {
    const notes: string[] = [];
    const fields = json.fields(["base"], HEADER_KEYS, notes);
    const method = extrapolate(readMethodJson(fields.base));
    const { name = method.name, claims = method.claims } = readHeader(fields, notes);
    return { ...method, name, claims, notes } as Method;
  },
  write: (method, digits) => ({ ...writeHeader(method), base: familyOf(method.base).write(method.base, digits) }),
  formats: { text: printer("text", "#"), latex: printer("latex", "%") },
  summarize: ({ base }) => ({ stages: 3 * familyOf(base).summarize(base).stages, type: "extrapolated method" }),
  check(method, options) {
    const own = check(method.base);
    const theorem = {
      order: raisedOrder(method.base, own),
      reason: `Richardson's argument, from the method's order of ${own.order}`,
    };
    return {
      result: {
        ...verdictByTheorem(method, options, 3 * own.stages, theorem),
        steps: own.steps,
        exact: own.exact,
        digits: own.digits,
      },
    };
  },
  analyze: () => ({ type: "extrapolated method" }),
  kernel({ base }, request) {
    const verdict = check(base);
    const plan = operationOf(base, "kernel")(base, { ...request, verdict });
    const keepsRuns = verdict.steps !== undefined;
    return {
      ...plan,
      construction: `new RichardsonKernel(context, () => ${plan.construction}, ${verdict.order}, ${keepsRuns})`,
      estimateOrder: verdict.order + 1,
      stabilityLimit: plan.stabilityLimit && 0,
      remarks: [
        `${keepsRuns ? "Two runs, with steps of h and h/2, are" : "A whole step and two halves are"} combined. Each is as follows.`,
        ...plan.remarks,
      ],
    };
  },
  testProblems: ({ base }) => familyOf(base).testProblems?.(base) ?? TEST_PROBLEMS,
};
