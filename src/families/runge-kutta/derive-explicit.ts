// Explicit methods, found by solving their order conditions.
import { exactCoefficient, parseCoefficient } from "../../algebra/coefficient.js";
import { equal } from "../../algebra/field.js";
import { formatSurd, surds, type Surd } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { sortedBy } from "../../common/arrays.js";
import { at, checkWhole, InputError, Refusal } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { count, listed, quoted } from "../../common/words.js";
import { errorCoefficients, twoNorm } from "../../theory/one-step/error-norm.js";
import { Residuals } from "../../theory/one-step/residuals.js";
import { mapTableau } from "../../theory/one-step/tableau.js";
import { formatCondition, unknownName } from "./conditions.js";
import { familyFormulas } from "./derive-family.js";
import { conditionsOf, tableauOf, unknownsOf, type ExplicitShape } from "./explicit-system.js";
import type { RungeKuttaFamily } from "./parametric.js";
import { leastExplicitStages, type RungeKutta } from "./method.js";
import { describeAssumptions } from "./simplifying.js";
import { ExplicitSolver, isSolved, WORK_BUDGET, type Settings } from "./solve-explicit.js";
import { rungeKuttaTheory } from "./theory.js";

export interface ExplicitRequest extends ExplicitShape {
  /** Values for entries, such as `{ c2: "1/3", a32: "1" }`. */
  readonly set?: Readonly<Record<string, string | number>>;
  /** Which solution to give where there are several, from 1, by rising error. */
  readonly solution?: number;
}

const HIGHEST_ORDER = 6;
/** Above this, the conditions are solved under simplifying assumptions. */
const HIGHEST_PLAIN_ORDER = 4;

/** Refuses, and names them, if parameters are left free. */
export function deriveExplicit(request: ExplicitRequest): RungeKutta {
  return derived(request, () => undefined);
}

/** A method, or if parameters are left free, their family as formulas. */
export function deriveExplicitFamily(request: ExplicitRequest): RungeKutta | RungeKuttaFamily {
  return derived(request, familyFormulas);
}

function solved(shape: ExplicitShape, settings: Settings) {
  const ladder = shape.order > HIGHEST_PLAIN_ORDER ? [{ C: 2, D: true }, { C: 2 }] : [{}];
  const attempts = [];
  for (const assumptions of ladder) {
    const solver = new ExplicitSolver(shape, assumptions);
    const result = solver.solve(settings);
    if (result && isSolved(result)) return { solver, result };
    attempts.push({ solver, result });
  }
  return attempts[0];
}

function derived<Formulas extends RungeKuttaFamily | undefined>(
  request: ExplicitRequest,
  formulasOf: (solver: ExplicitSolver, settings: Settings, free: readonly number[], solution: number) => Formulas,
): RungeKutta | NonNullable<Formulas> {
  const { stages, order, embeddedOrder, solution = 1 } = request;
  checkPossible(request);
  const unknowns = unknownsOf(request);
  const settings = readSettings(unknowns, request.set ?? {});
  const { solver, result } = solved(request, settings);
  const subject = `explicit ${stages}-stage ${request.fsal ? "FSAL " : ""}method of order ${order}${embeddedOrder ? `(${embeddedOrder})` : ""}`;
  const values = listed([...settings].map(([position, value]) => `${unknowns[position]} = ${formatSurd(value)}`));
  const assumed = describeAssumptions(solver.assumptions);
  const given = `${values && ` with ${values}`}${assumed && ` under ${assumed}`}`;
  const header = {
    name: `explicit-${stages}-${order}`,
    source: `derived from the order conditions${given}`,
    claims: { order, embeddedOrder },
  };

  if (!result)
    throw new Refusal(`the conditions for an ${subject}${given} are too hard to eliminate; set more entries`);
  if (result.kind === "inconsistent") {
    if (assumed) throw new Refusal(`no ${subject}${given} was found; leave a node unset, or search with \`design\``);
    throw new Refusal(`there is no ${subject}${given}: ${explain(solver, settings)}`);
  }
  const sameWeights = new Refusal(
    `there is no ${subject}${given}: the embedded weights would be b itself; add a stage`,
  );
  if (result.kind === "family") {
    const family = formulasOf(solver, settings, result.free, solution);
    if (family?.bHat?.every((weight, i) => equal(family.field, weight, family.b[i]))) throw sameWeights;
    if (family) return { ...family, ...header };
    const parameters = result.free.map((position) => unknowns[position]);
    const flags = parameters.map((name) => `--set ${name}=...`).join(" ");
    throw new Refusal(`an ${subject}${given} has ${count(parameters.length, "free parameter")} left: add ${flags}`, {
      parameters,
    });
  }
  if (result.points.length === 0) {
    const cause = result.incomplete ? "its entries need roots beyond square roots" : "the solutions are all complex";
    throw new Refusal(`no ${subject}${given} can be written down: ${cause}`);
  }

  const tableaux = result.points
    .map((point) => mapTableau(tableauOf(request, point, surds.zero), (value) => exactCoefficient(value)))
    .filter(({ b, bHat }) => !bHat?.every(({ value }, i) => equal(surds, value, b[i].value)));
  if (tableaux.length === 0) throw sameWeights;
  checkWhole("the solution's number", solution, tableaux.length);
  const ranked = sortedBy(tableaux, (tableau) =>
    twoNorm(errorCoefficients(new Residuals(rungeKuttaTheory, tableau, 20), "b", order + 1)),
  );
  return {
    kind: "runge-kutta",
    ...header,
    notes:
      ranked.length > 1 ? [`this is solution ${solution} of ${ranked.length}, by rising error; see --solution`] : [],
    ...ranked[solution - 1],
  };
}

export function refuseTooFewStages({ stages, order, embeddedOrder, fsal }: ExplicitShape): void {
  checkWhole("the number of stages", stages, Infinity);
  checkWhole("the order", order, Infinity);
  if (embeddedOrder !== undefined) checkWhole("the embedded order", embeddedOrder, Infinity);
  const highest = Math.max(order, embeddedOrder ?? 0);
  // The last stage of an FSAL method has no weight in b.
  const least = Math.max(leastExplicitStages(order) + (fsal ? 1 : 0), leastExplicitStages(highest));
  if (stages < least) {
    const reason =
      highest > HIGHEST_PLAIN_ORDER
        ? "by Butcher's barriers"
        : "as each stage adds one degree to the stability polynomial";
    const wanted = `${fsal ? "FSAL " : ""}method of order ${highest}`;
    throw new Refusal(`an explicit ${wanted} needs at least ${least} stages, not ${stages}, ${reason}`, {
      leastStages: least,
    });
  }
}

function checkPossible(shape: ExplicitShape): void {
  refuseTooFewStages(shape);
  if (Math.max(shape.order, shape.embeddedOrder ?? 0) > HIGHEST_ORDER) {
    throw new InputError(`the conditions are solved up to order ${HIGHEST_ORDER}; \`design\` searches for higher ones`);
  }
  checkWhole("the number of stages", shape.stages, limits.derivedStages);
}

export function readSettings(unknowns: readonly string[], set: Readonly<Record<string, string | number>>): Settings {
  const tower = new Tower();
  const settings = new Map<number, Surd>();
  for (const [name, text] of Object.entries(set)) {
    const bracketed = /^(\w+)\[([\d, ]+)\]$/.exec(name);
    const plain = bracketed ? unknownName(bracketed[1], bracketed[2].split(",").map(Number)) : name;
    const position = unknowns.findIndex((unknown) => unknown.toLowerCase() === plain.toLowerCase());
    if (position < 0) {
      throw new InputError(
        `${quoted(name)} is not an entry that can be set; these can: ${unknowns.toSorted().join(", ")}`,
      );
    }
    if (settings.has(position)) throw new InputError(`${unknowns[position]} is set twice`);
    const { value, enclosed } = at({}, name, () => parseCoefficient(`${text}`, tower));
    if (enclosed) throw new InputError(`${name} must be a fraction, a decimal or a formula in square roots`);
    settings.set(position, value);
  }
  return settings;
}

/** Names the condition that cannot be met, and the values that single settings would have to take. */
function explain(solver: ExplicitSolver, settings: Settings): string {
  const conditions = conditionsOf(solver.shape);
  const budget = WORK_BUDGET / 100;
  let solvable = conditions.length - 1;
  while (solvable >= 0 && solver.direct(settings, solvable, budget)?.kind === "inconsistent") solvable--;
  if (solvable < 0) return "the values contradict the row sums or FSAL";

  const remedies = [...settings.keys()].flatMap((position) => {
    const result = solver.direct(new Map([...settings].filter(([other]) => other !== position)), undefined, budget);
    if (result?.kind !== "points" || result.points.length === 0) return [];
    const values = new Set(result.points.map((point) => formatSurd(point[position])));
    return [`${unknownsOf(solver.shape)[position]} = ${listed([...values], "or")}`];
  });
  const remedy = remedies.length > 0 ? `; the other settings would allow ${listed(remedies, "or")}` : "";
  return `the condition ${formatCondition(conditions[solvable].tree, conditions[solvable].row)} contradicts those before it${remedy}`;
}
