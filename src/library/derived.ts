// Methods that are made from other methods.
import { basename } from "node:path";
import { parseCoefficient, type Coefficient } from "../algebra/coefficient.js";
import { surds } from "../algebra/surd.js";
import { total } from "../common/arrays.js";
import { at, checkWhole, InputError, Refusal } from "../common/errors.js";
import { cached } from "../common/lazy.js";
import { limits } from "../common/limits.js";
import { count, quoted } from "../common/words.js";
import { composedTableau } from "../methods/b-series/compose.js";
import {
  compositionAsPair,
  RECURSIONS,
  recursionTheorem,
  recursiveComposition,
  recursiveWeights,
  type Recursion,
} from "../methods/composition/composition.js";
import type { CheckResult, MethodHeader, Theorem } from "../methods/method.js";
import { nystromCollocation, nystromFrom } from "../methods/nystrom/derive.js";
import type { Tableau } from "../methods/one-step/tableau.js";
import { reducedTo, type RungeKutta } from "../methods/runge-kutta/method.js";
import { analyze, check, refuseIfFaulty } from "./checks.js";
import { extrapolate } from "./extrapolation.js";
import { familyOf, type Method } from "./families.js";
import { loadIntegrator, loadMethod, type MethodLike } from "./methods.js";

/** The method as a tableau, if it has one. */
export function asRungeKutta(method: Method): RungeKutta | undefined {
  return method.kind === "runge-kutta" ? method : familyOf(method).tableau?.(method);
}

function soundTableau(method: Method): [RungeKutta, CheckResult] {
  const tableau = asRungeKutta(method);
  if (!tableau) throw new InputError(`${method.name ?? "the method"} is not a Runge-Kutta method`);
  const verdict = check(tableau);
  refuseIfFaulty(tableau, verdict, "Mend it first");
  return [tableau, verdict];
}

/** The method whose step back undoes a step of this one. */
export function adjoint(methodLike: MethodLike): Method {
  const given = loadIntegrator(methodLike);
  const method = asRungeKutta(given) ?? given;
  const { name, source, claims } = method;
  const mirrored = familyOf(method).adjoint?.(method);
  if (!mirrored)
    throw new InputError(
      `${name ?? "this"} has no adjoint of its own kind, as its type is ${familyOf(method).summarize(method).type}`,
    );
  return {
    ...mirrored,
    name: name && `adjoint of ${name}`,
    source,
    claims: claims && { order: claims.order },
    notes: [],
    doubts: [],
  } as Method;
}

/** One step of each in turn, over its share of h. The shares are equal unless they are given. */
export function compose(methodLikes: readonly MethodLike[], shares?: readonly string[]): Method {
  const methods = methodLikes.map((method) => loadIntegrator(method));
  if (shares && shares.length !== methods.length)
    throw new InputError(`there are ${count(methods.length, "method")} but ${count(shares.length, "share")}`);
  const weights = methods.map((_, k) => parseCoefficient(shares?.[k] ?? `1/${methods.length}`));
  const whole = total(weights.map(({ value }) => surds.toNumber(value)));
  if (Math.abs(whole - 1) > 1e-6)
    throw new InputError(`the shares must sum to 1, as in 1/3,2/3, and these sum to ${Number(whole.toPrecision(8))}`);
  const names = methods.map(
    ({ name }, k) => name ?? (typeof methodLikes[k] === "string" ? basename(methodLikes[k]) : "unnamed"),
  );
  return composedOf(methods, weights, { name: names.join(" then ") });
}

function composedOf(
  methods: readonly Method[],
  weights: readonly Coefficient[],
  header: Omit<MethodHeader, "kind"> & { theorem?: Theorem },
): Method {
  const isPair = methods.some(({ kind }) => kind === "partitioned" || kind === "composition");
  const kind = isPair
    ? "partitioned"
    : methods.some((method) => method.kind === "additive")
      ? "additive"
      : "runge-kutta";
  const partsOf = (method: Method): readonly Tableau<Coefficient>[] => {
    const own = method.kind === "composition" ? compositionAsPair(method) : (asRungeKutta(method) ?? method);
    if (own.kind === "runge-kutta") return [reducedTo(own, "b"), reducedTo(own, "b")];
    if (own.kind === kind && "parts" in own) return own.parts;
    throw new InputError(
      `${method.name ?? "a method"} cannot be composed here: Runge-Kutta methods can, also with additive or with partitioned ones`,
    );
  };
  const known = new Map<Method, readonly Tableau<Coefficient>[]>();
  const composed = (part: number) =>
    composedTableau(
      methods.map((method) => cached(known, method, () => partsOf(method))[part]),
      weights,
    );
  if (kind === "runge-kutta") return { kind, ...header, ...composed(0) };
  return {
    kind,
    ...header,
    parts: [0, 1].map(composed),
    separable: methods.some((method) => "separable" in method && method.separable) || undefined,
  };
}

function recursively(recursion: Recursion, values: string): Method {
  const [, order, baseName] = /^\s*(\d+)\s*(?:,\s*base\s*=\s*(.+))?$/s.exec(values) ?? [];
  if (order === undefined)
    throw new InputError(`it takes an even order, which ,base=METHOD may follow, and not ${quoted(values)}`);
  if (baseName === undefined) return recursiveComposition(recursion, Number(order));
  const base = loadIntegrator(baseName);
  const { order: from, symmetric, exact } = analyze(base);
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
  derive(values: string): Method;
}[] = [
  {
    name: "triple-jump",
    values: "P",
    description: "symplectic, of any even order; add ,base=METHOD for another than stormer-verlet",
    derive: (values) => recursively("triple-jump", values),
  },
  {
    name: "suzuki",
    values: "P",
    description: "the same with five steps for each level, and smaller errors",
    derive: (values) => recursively("suzuki", values),
  },
  {
    name: "extrapolate",
    values: "METHOD",
    description: "Richardson's extrapolation of any method",
    derive: (values) => extrapolate(loadIntegrator(values)),
  },
  {
    name: "rkn",
    values: "METHOD",
    description: "a Runge-Kutta method in Nyström's form",
    derive: (values) => nystromFrom(...soundTableau(loadMethod(values))),
  },
  {
    name: "rkn-collocation",
    values: "C1,C2,...",
    description: "collocation for x'' = f on these nodes, or on those of a method such as gauss:3",
    derive: (values) =>
      nystromCollocation(
        ...soundTableau(loadMethod(/^[a-z]{2}[^(]*$/i.test(values) ? values : `collocation:${values}`)),
      ),
  },
];

/** Nothing, if the text names none of them. */
export function derivedMethod(text: string): Method | undefined {
  // Without key=value, it is not Richardson's iteration that is meant.
  const [, name, values] = /^([^:]*)(?::(.*))?$/s.exec(text.replace(/^richardson:(?=[a-z])(?!\w+=)/i, "extrapolate:"))!;
  const family = DERIVED_FAMILIES.find((own) => own.name === name.toLowerCase().replace(/[\s_]/g, "-"));
  if (family && !values) throw new InputError(`${family.name} is a family: write ${family.name}:${family.values}`);
  checkWhole("the nesting of methods", family ? text.split(":").length - 1 : 1, limits.iterationNesting);
  return family && at({}, family.name, () => family.derive(values));
}
