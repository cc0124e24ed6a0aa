// The named families, from interpolation. The same code gives numbers for equal steps and formulas for unequal ones.
import { integer, rationals, type Field } from "../../algebra/field.js";
import { Fractions } from "../../algebra/fractions.js";
import { derivative, evaluate, polynomials } from "../../algebra/polynomial.js";
import { tabulate } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import {
  equalSteps,
  firstFailure,
  multistepOf,
  normalised,
  settled,
  unequalSteps,
  type Multistep,
  type MultistepFamily,
  type Weights,
} from "./method.js";

interface Classical {
  readonly source: string;
  readonly description: string;
  /** The steps over which f is integrated. Zero if y is differentiated instead. */
  readonly reach: number;
  readonly isImplicit: boolean;
}

export const MULTISTEP_FAMILIES: Readonly<Record<string, Classical>> = {
  "adams-bashforth": {
    source: "Bashforth and Adams, 1883",
    description: "K steps, explicit, order K",
    reach: 1,
    isImplicit: false,
  },
  "adams-moulton": {
    source: "Bashforth and Adams, 1883; Moulton, 1926",
    description: "K steps, order K + 1",
    reach: 1,
    isImplicit: true,
  },
  bdf: {
    source: "Curtiss and Hirschfelder, 1952",
    description: "K steps, order K; zero-stable up to 6",
    reach: 0,
    isImplicit: true,
  },
  nystrom: { source: "Nyström, 1925", description: "K steps, explicit, order K", reach: 2, isImplicit: false },
  "milne-simpson": { source: "Milne, 1926", description: "K steps, order at least K + 1", reach: 2, isImplicit: true },
};

export function classicalWeights<T>(field: Field<T>, name: string, times: readonly T[]): Weights<T> {
  const { reach, isImplicit } = MULTISTEP_FAMILIES[name];
  const last = times.length - 1;
  const used = isImplicit ? times : times.slice(0, last);
  const ring = polynomials(field);
  /** `functional` applied to each Lagrange polynomial. Dividing comes last, so that formulas stay factored. */
  const weightsOf = (functional: (p: readonly T[]) => T) =>
    used.map((own, j) => {
      const others = used.toSpliced(j, 1);
      const product = others.reduce((p, t) => ring.mul(p, [field.neg(t), field.one]), ring.one);
      return others.reduce((value, t) => field.div(value, field.sub(own, t)), functional(product));
    });
  const unit = (position: number) => times.map((_, j) => (j === position ? field.one : field.zero));
  if (reach === 0)
    return normalised(field, {
      alpha: weightsOf((p) => evaluate(field, derivative(field, p), times[last])),
      beta: unit(last),
    });

  const beta = weightsOf((p) => {
    const integral = [field.zero, ...p.map((x, k) => field.div(x, integer(field, k + 1)))];
    return field.sub(evaluate(field, integral, times[last]), evaluate(field, integral, times[last - reach]));
  });
  return {
    alpha: unit(last).with(last - reach, field.neg(field.one)),
    beta: isImplicit ? beta : [...beta, field.zero],
  };
}

export function deriveClassical(name: string, steps: number): Multistep {
  checkWhole("the number of steps", steps, limits.steps, Math.max(1, MULTISTEP_FAMILIES[name].reach));
  const weights = classicalWeights(rationals, name, equalSteps(rationals, steps));
  const claims = { order: firstFailure(rationals, weights).held - 1 };
  return multistepOf({ name: `${name}:${steps}`, source: MULTISTEP_FAMILIES[name].source, claims }, weights);
}

/** The weights as formulas in w1, w2, …: the ratio of the last step to the one before, and so on back. */
export function deriveVariableStep(name: string, steps: number): Multistep | MultistepFamily {
  const { source } = deriveClassical(name, steps);
  if (steps > limits.variableSteps)
    throw new InputError(`formulas in the step ratios are given for up to ${limits.variableSteps} steps`);
  const stepRatios = tabulate(steps - 1, (j) => `w${j + 1}`);
  const field = new Fractions(stepRatios);
  const times = unequalSteps(
    field,
    stepRatios.map((ratio) => field.variable(ratio)),
  );
  return settled({
    kind: "multistep-family",
    name: `${name}:${steps},steps=variable`,
    source,
    field,
    stepRatios,
    ...classicalWeights(field, name, times),
  });
}
