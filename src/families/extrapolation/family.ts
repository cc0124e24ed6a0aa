// Richardson's extrapolation of any method with fixed steps, and the solver of Gragg, Bulirsch and Stoer.
import { InputError, Refusal } from "../../common/errors.js";
import { HEADER_KEYS, readHeader, writeHeader } from "../../formats/method-json.js";
import { schema } from "../../formats/schema.js";
import type { KernelPlan, KernelRequest } from "../../kernels/kernel-plan.js";
import { type CheckResult, type MethodHeader, verdictByTheorem } from "../../theory/method.js";
import { cannotBe, type Family, type FamilyFinder, type IntegratorRole, refuseIfFaulty } from "../family.js";
import type { RungeKutta } from "../runge-kutta/method.js";
import { type Extrapolated, VARIABLE_GBS, type VariableGbs } from "./method.js";
import { richardsonTableau } from "./tableaux.js";

const HIGHEST_GBS_ORDER = 18;

const describeGbs = () =>
  `gbs extrapolates the midpoint rule, and varies its step, and its order from 6 to ${HIGHEST_GBS_ORDER}`;

export const variableGbs: Family<VariableGbs> = {
  kind: "gbs",
  file: {
    read: () => VARIABLE_GBS,
    schema: () => schema.method([], {}),
  },
  write: writeHeader,
  formats: { text: describeGbs, latex: () => `% ${describeGbs()}` },
  summarize: () => ({ stages: 1, type: "method of variable order" }),
  check(method, options) {
    const theorem = { order: HIGHEST_GBS_ORDER, reason: "Gragg's theorem, and is the highest that it takes" };
    return { result: verdictByTheorem(method, options, (HIGHEST_GBS_ORDER / 2) ** 2 + 1, theorem) };
  },
  analyze: () => ({ type: "method of variable order" }),
  roles: {
    integrator: () => ({
      highestMember: `gbs:${HIGHEST_GBS_ORDER / 2}`,
      kernel: ({ model }) => ({
        template: "nothing",
        construction: `new GbsKernel(context${model ? ", rightHandSide" : ""})`,
        view: {},
        stabilityLimit: 0,
        estimateOrder: 9,
        remarks: ["It chooses its order and its step for the least work."],
      }),
    }),
  },
};

const MOST_ORDER_BY_TREES = 9;

/** The error's next term is one order up, or two for a symmetric method. */
function raisedOrder(familyOf: FamilyFinder, base: MethodHeader, verdict: CheckResult): number {
  return verdict.order + (familyOf(base).analyze(base, verdict).symmetric ? 2 : 1);
}

export function extrapolate(familyOf: FamilyFinder, base: MethodHeader): Extrapolated | RungeKutta {
  const family = familyOf(base);
  const verdict = family.check(base, {}).result;
  refuseIfFaulty(base, verdict, "Mend it first");
  const integrator = family.roles.integrator?.(base);
  if (!integrator) throw cannotBe("run", base, family.summarize(base));
  if (integrator.highestMember)
    throw new InputError(`${base.name} varies its order, and so has no one error term to remove`);
  if (verdict.stronglyStable === false)
    throw new Refusal(`${base.name ?? "the method"} is only weakly stable, so its error is no series in h`);
  const header = {
    name: `extrapolate:${base.name ?? "unnamed"}`,
    source: ["Richardson, 1911", base.source].filter(Boolean).join("; "),
  };
  const order = raisedOrder(familyOf, base, verdict);
  // A method that has a tableau only besides keeps its own kernel.
  const tableau = family.roles.tableau?.(base);
  if (tableau !== base) return { kind: "extrapolated", ...header, claims: { order }, base };
  const claims = { order, embeddedOrder: verdict.order };
  const theorem =
    verdict.exact && order > MOST_ORDER_BY_TREES
      ? { ...claims, reason: "Richardson's argument, from that of the method" }
      : undefined;
  return { kind: "runge-kutta", ...header, claims, theorem, ...richardsonTableau(tableau, verdict.order) };
}

export function extrapolated(familyOf: FamilyFinder): Family<Extrapolated> {
  const verdictOf = (base: MethodHeader) => familyOf(base).check(base, {}).result;
  const printer =
    (format: string, mark: string) =>
    ({ base }: Extrapolated, digits?: number) =>
      `${mark} Richardson's extrapolation, from one step and two half steps of:\n${familyOf(base).formats[format](base, digits)}`;
  return {
    kind: "extrapolated",
    file: {
      read(json, reader) {
        const notes: string[] = [];
        const fields = json.fields(["base"], HEADER_KEYS, notes);
        const method = extrapolate(familyOf, reader.read(fields.base));
        const { name = method.name, claims = method.claims } = readHeader(fields, notes);
        return { ...method, name, claims, notes };
      },
      schema: () => schema.method(["base"], { base: { $ref: "#" } }),
    },
    write: (method, digits) => ({ ...writeHeader(method), base: familyOf(method.base).write(method.base, digits) }),
    formats: { text: printer("text", "#"), latex: printer("latex", "%") },
    summarize: ({ base }) => ({ stages: 3 * familyOf(base).summarize(base).stages, type: "extrapolated method" }),
    check(method, options) {
      const own = verdictOf(method.base);
      const theorem = {
        order: raisedOrder(familyOf, method.base, own),
        reason: `Richardson's argument, from the method's order of ${own.order}`,
      };
      const { steps, exact, digits } = own;
      return { result: { ...verdictByTheorem(method, options, 3 * own.stages, theorem), steps, exact, digits } };
    },
    analyze: () => ({ type: "extrapolated method" }),
    roles: {
      integrator({ base }) {
        const own = familyOf(base).roles.integrator!(base)!;
        return {
          kernel: (request) => richardsonKernel(own, { ...request, verdict: verdictOf(base) }),
          testProblems: own.testProblems,
        };
      },
    },
  };
}

function richardsonKernel(base: IntegratorRole, request: KernelRequest): KernelPlan {
  const { order, steps } = request.verdict;
  const plan = base.kernel(request);
  const keepsRuns = steps !== undefined;
  return {
    ...plan,
    construction: `new RichardsonKernel(context, () => ${plan.construction}, ${order}, ${keepsRuns})`,
    estimateOrder: order + 1,
    stabilityLimit: plan.stabilityLimit && 0,
    runsLean: false,
    remarks: [
      `${keepsRuns ? "Two runs, with steps of h and h/2, are" : "A whole step and two halves are"} combined. Each is as follows.`,
      ...plan.remarks,
    ],
  };
}
