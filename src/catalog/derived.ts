// Methods that are made from other methods.
import type { Coefficient } from "../algebra/coefficient.js";
import { at, checkWhole, InputError, Refusal } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { quoted } from "../common/words.js";
import {
  type Recursion,
  RECURSIONS,
  recursionTheorem,
  recursiveComposition,
  recursiveWeights,
} from "../families/composition/method.js";
import { extrapolate } from "../families/extrapolation/family.js";
import { refuseIfFaulty } from "../families/family.js";
import { familyOf, type Method, roleOf } from "../families/index.js";
import { analyzeMethod, checkMethod } from "../families/judge.js";
import { nystromCollocation, nystromFrom } from "../families/nystrom/derive.js";
import { reducedTo, type RungeKutta } from "../families/runge-kutta/method.js";
import { composedTableau } from "../theory/b-series/compose.js";
import type { CheckResult, MethodHeader, Theorem } from "../theory/method.js";
import type { Tableau } from "../theory/one-step/tableau.js";

/** Finds a method by its name or its path. */
type Loader = (name: string) => Method;

function soundTableau(method: Method): [RungeKutta, CheckResult] {
  const tableau = roleOf(method, "tableau");
  if (!tableau) throw new InputError(`${method.name ?? "the method"} is not a Runge-Kutta method`);
  const verdict = checkMethod(tableau);
  refuseIfFaulty(tableau, verdict, "Mend it first");
  return [tableau, verdict];
}

export function composedOf(
  methods: readonly Method[],
  weights: readonly Coefficient[],
  header: Omit<MethodHeader, "kind"> & { theorem?: Theorem },
): Method {
  const distinct = [...new Set(methods)];
  const pairs = new Map(distinct.map((method) => [method, roleOf(method, "twoParts")]));
  const kinds = [...pairs.values()].map((pair) => pair?.kind);
  const kind = (["partitioned", "additive"] as const).find((own) => kinds.includes(own));
  const partsOf = (method: Method): readonly Tableau<Coefficient>[] => {
    const [tableau, pair] = [roleOf(method, "tableau"), pairs.get(method)];
    if (tableau) return [reducedTo(tableau, "b"), reducedTo(tableau, "b")];
    if (pair && pair.kind === kind) return pair.parts;
    throw new InputError(
      `${method.name ?? "a method"} cannot be composed here: Runge-Kutta methods can, also with additive or with partitioned ones`,
    );
  };
  const parts = new Map(distinct.map((method) => [method, partsOf(method)]));
  const composed = (part: number) =>
    composedTableau(
      methods.map((method) => parts.get(method)![part]),
      weights,
    );
  if (!kind) return { kind: "runge-kutta", ...header, ...composed(0) };
  const separable = methods.some((method) => "separable" in method && method.separable) || undefined;
  return { kind, ...header, parts: [0, 1].map(composed), separable };
}

function recursively(recursion: Recursion, values: string, load: Loader): Method {
  const [, order, baseName] = /^\s*(\d+)\s*(?:,\s*base\s*=\s*(.+))?$/s.exec(values) ?? [];
  if (order === undefined)
    throw new InputError(`it takes an even order, which ,base=METHOD may follow, and not ${quoted(values)}`);
  if (baseName === undefined) return recursiveComposition(recursion, Number(order));
  const base = load(baseName);
  const { order: from, symmetric, exact } = analyzeMethod(base);
  if (!symmetric)
    throw new Refusal(`${recursion} raises the order only of a symmetric method, which ${baseName} is not`);
  const weights = recursiveWeights(recursion, from, Number(order));
  const header = {
    name: `${recursion}:${order},base=${base.name ?? "unnamed"}`,
    source: RECURSIONS[recursion].source,
    claims: { order: Number(order) },
  };
  return composedOf(
    weights.map(() => base),
    weights,
    { ...header, theorem: exact ? recursionTheorem(Number(order)) : undefined },
  );
}

export const DERIVED_FAMILIES: readonly {
  name: string;
  values: string;
  description: string;
  derive(values: string, load: Loader): Method;
}[] = [
  {
    name: "triple-jump",
    values: "P",
    description: "symplectic, of any even order; add ,base=METHOD for another than stormer-verlet",
    derive: (values, load) => recursively("triple-jump", values, load),
  },
  {
    name: "suzuki",
    values: "P",
    description: "the same with five steps for each level, and smaller errors",
    derive: (values, load) => recursively("suzuki", values, load),
  },
  {
    name: "extrapolate",
    values: "METHOD",
    description: "Richardson's extrapolation of any method",
    derive: (values, load) => extrapolate(familyOf, load(values)),
  },
  {
    name: "rkn",
    values: "METHOD",
    description: "a Runge-Kutta method in Nyström's form",
    derive: (values, load) => nystromFrom(...soundTableau(load(values))),
  },
  {
    name: "rkn-collocation",
    values: "C1,C2,...",
    description: "collocation for x'' = f on these nodes, or on those of a method such as gauss:3",
    derive: (values, load) =>
      nystromCollocation(...soundTableau(load(/^[a-z]{2}[^(]*$/i.test(values) ? values : `collocation:${values}`))),
  },
];

/** Nothing, if the text names none of them. */
export function derivedMethod(text: string, load: Loader): Method | undefined {
  // Without key=value, it is not Richardson's iteration that is meant.
  const [, name, values] = /^([^:]*)(?::(.*))?$/s.exec(text.replace(/^richardson:(?=[a-z])(?!\w+=)/i, "extrapolate:"))!;
  const family = DERIVED_FAMILIES.find((own) => own.name === name.toLowerCase().replace(/[\s_]/g, "-"));
  if (family && !values) throw new InputError(`${family.name} is a family: write ${family.name}:${family.values}`);
  checkWhole("the nesting of methods", family ? text.split(":").length - 1 : 1, limits.iterationNesting);
  return family && at({}, family.name, () => family.derive(values, load));
}
