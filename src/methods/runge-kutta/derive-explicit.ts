// Explicit methods, found by solving their order conditions.
import { exactCoefficient, parseCoefficient } from "../../algebra/coefficient.js";
import { equal } from "../../algebra/field.js";
import { OverBudget } from "../../algebra/groebner.js";
import { solvePolynomialSystem, type SystemSolution } from "../../algebra/polynomial-system.js";
import { formatSurd, surds, type Surd } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { sortedBy } from "../../common/arrays.js";
import { at, checkWhole, InputError, Refusal } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { count, listed, quoted } from "../../common/words.js";
import { errorCoefficients, twoNorm } from "../one-step/error-norm.js";
import { Residuals } from "../one-step/residuals.js";
import { mapTableau } from "../one-step/tableau.js";
import { unknownName } from "./conditions.js";
import { explicitSystem, type ExplicitShape, type ExplicitSystem } from "./explicit-system.js";
import { leastExplicitStages, type RungeKutta } from "./method.js";
import { rungeKuttaTheory } from "./theory.js";

export interface ExplicitRequest extends ExplicitShape {
  /** Values for entries, such as `{ c2: "1/3", a32: "1" }`. */
  readonly set?: Readonly<Record<string, string | number>>;
  /** Which solution to give where there are several, from 1, by rising error. */
  readonly solution?: number;
}

/** Values by the position of their unknown. */
type Settings = ReadonlyMap<number, Surd>;

const HIGHEST_ORDER = 4;
/** A few seconds of elimination. */
const WORK_BUDGET = 10_000_000;

export function deriveExplicit(request: ExplicitRequest): RungeKutta {
  const { stages, order, embeddedOrder, solution = 1 } = request;
  checkPossible(request);
  const system = explicitSystem(request);
  const settings = readSettings(system, request.set ?? {});
  const subject = `explicit ${stages}-stage ${request.fsal ? "FSAL " : ""}method of order ${order}${embeddedOrder ? `(${embeddedOrder})` : ""}`;
  const given = settings.size > 0 ? ` with ${describeSettings(system, settings)}` : "";

  const result = solve(system, settings);
  if (!result)
    throw new Refusal(`the conditions for an ${subject}${given} are too hard to eliminate; set more entries`);
  if (result.kind === "inconsistent") throw new Refusal(`there is no ${subject}${given}: ${explain(system, settings)}`);
  if (result.kind === "family") {
    const parameters = result.free.map((position) => system.unknowns[position]);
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
    .map((point) => mapTableau(system.tableau(point, surds.zero), (value) => exactCoefficient(value)))
    .filter(({ b, bHat }) => !bHat?.every(({ value }, i) => equal(surds, value, b[i].value)));
  if (tableaux.length === 0) {
    throw new Refusal(`there is no ${subject}${given}: the embedded weights would be b itself; add a stage`);
  }
  checkWhole("the solution's number", solution, tableaux.length);
  const ranked = sortedBy(tableaux, (tableau) =>
    twoNorm(errorCoefficients(new Residuals(rungeKuttaTheory, tableau, 20), "b", order + 1)),
  );
  return {
    kind: "runge-kutta",
    name: `explicit-${stages}-${order}`,
    source: `derived from the order conditions${given}`,
    claims: { order, embeddedOrder },
    notes:
      ranked.length > 1 ? [`this is solution ${solution} of ${ranked.length}, by rising error; see --solution`] : [],
    ...ranked[solution - 1],
  };
}

function checkPossible({ stages, order, embeddedOrder, fsal }: ExplicitShape): void {
  checkWhole("the number of stages", stages, Infinity);
  checkWhole("the order", order, Infinity);
  if (embeddedOrder !== undefined) checkWhole("the embedded order", embeddedOrder, Infinity);
  const highest = Math.max(order, embeddedOrder ?? 0);
  // The last stage of an FSAL method has no weight in b.
  const least = Math.max(leastExplicitStages(order) + (fsal ? 1 : 0), leastExplicitStages(highest));
  if (stages < least) {
    const reason =
      highest > HIGHEST_ORDER ? "by Butcher's barriers" : "as each stage adds one degree to the stability polynomial";
    const wanted = `${fsal ? "FSAL " : ""}method of order ${highest}`;
    throw new Refusal(`an explicit ${wanted} needs at least ${least} stages, not ${stages}, ${reason}`, {
      leastStages: least,
    });
  }
  if (highest > HIGHEST_ORDER) {
    throw new InputError(
      `the conditions are solved up to order ${HIGHEST_ORDER}; \`list\` shows methods of higher order`,
    );
  }
  checkWhole("the number of stages", stages, limits.derivedStages);
}

function readSettings({ unknowns }: ExplicitSystem, set: Readonly<Record<string, string | number>>): Settings {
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

function describeSettings({ unknowns }: ExplicitSystem, settings: Settings): string {
  return listed([...settings].map(([position, value]) => `${unknowns[position]} = ${formatSurd(value)}`));
}

/** Solves the first `conditionCount` conditions. Nothing, if that is too much work. */
function solve(
  system: ExplicitSystem,
  settings: Settings,
  conditionCount?: number,
  budget = WORK_BUDGET,
): SystemSolution | undefined {
  const { ring, structure, conditions } = system;
  const fixed = [...settings].map(([position, value]) => ring.sub(ring.variable(position), ring.constant(value)));
  const equations = [...fixed, ...structure, ...conditions.slice(0, conditionCount).map(({ equation }) => equation)];
  try {
    return solvePolynomialSystem(ring, equations, { remaining: budget });
  } catch (error) {
    if (error instanceof OverBudget) return undefined;
    throw error;
  }
}

/** Names the condition that cannot be met, and the values that single settings would have to take. */
function explain(system: ExplicitSystem, settings: Settings): string {
  const budget = WORK_BUDGET / 100;
  let solvable = system.conditions.length - 1;
  while (solvable >= 0 && solve(system, settings, solvable, budget)?.kind === "inconsistent") solvable--;
  if (solvable < 0) return "the values contradict the row sums or FSAL";

  const remedies = [...settings.keys()].flatMap((position) => {
    const result = solve(system, new Map([...settings].filter(([other]) => other !== position)), undefined, budget);
    if (result?.kind !== "points" || result.points.length === 0) return [];
    const values = new Set(result.points.map((point) => formatSurd(point[position])));
    return [`${system.unknowns[position]} = ${listed([...values], "or")}`];
  });
  const remedy = remedies.length > 0 ? `; the other settings would allow ${listed(remedies, "or")}` : "";
  return `the condition ${system.conditions[solvable].text} contradicts those before it${remedy}`;
}
