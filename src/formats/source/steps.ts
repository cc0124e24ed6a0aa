// Coefficients that are spread over the code of a step, as in k2 = f(t + h/2, y + h*k1/2), gathered into a matrix and
// lists. Each call of f is a symbol, and every stage and result is linear in those.
import { maximum } from "../../common/arrays.js";
import { cached, lazy } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { LOOP_INDEX, lastPart } from "./references.js";
import { type Piece, type Slot, pieceOf } from "./piece.js";
import { type Binding, type Call, type Definitions, STEP_NAME, Scope } from "./scope.js";
import { ONE_TERM, Term, ZERO_TERM, sourcesOf, terms, withUnwrittenFactor } from "./terms.js";
import { type Monomial, Sum, type Value, keyOf, symbolOf, withPower } from "./values.js";

export const UNNAMED_RESULT = "the result";

/** state + h·Σ weight·slope. */
interface Combination {
  readonly state?: string;
  readonly share?: Term;
  /** The step size, or whatever else all the slopes are multiplied by. */
  readonly unit: string;
  readonly weights: ReadonlyMap<string, Term>;
}

interface Stage extends Combination {
  readonly call: Call;
}

const placed = (slot: Slot, line: number) =>
  slot && slot.value !== 0 && sourcesOf([slot]).length === 0 ? withUnwrittenFactor(slot, line) : slot;

function combinationOf(value: Value, isSlope: (symbol: string) => boolean): Combination | undefined {
  if (!(value instanceof Sum)) return undefined;
  const [weights, units, states] = [new Map<string, Term>(), new Set<string>(), [] as Monomial[]];
  for (const monomial of value.monomials) {
    const [slope, other] = [...monomial.powers].filter(([symbol]) => isSlope(symbol));
    if (other || (slope && slope[1] !== 1)) return undefined;
    if (slope) units.add(keyOf(withPower(monomial.powers, slope[0], -1)));
    if (slope) weights.set(slope[0], monomial.factor);
    // Where two results are subtracted, their states cancel.
    else if (monomial.factor.value !== 0) states.push(monomial);
  }
  if (units.size !== 1 || states.length > 1 || states[0]?.powers.size === 0) return undefined;
  return { state: states[0] && keyOf(states[0].powers), share: states[0]?.factor, unit: [...units][0], weights };
}

/** The first slope may come from the caller. Then it is what the step size multiplies in the first stage. */
function givenSlopes(calls: readonly Call[], results: ReadonlySet<string>): string[] {
  const products = calls.flatMap(({ args }) =>
    args.flatMap((arg) => (arg instanceof Sum && arg.monomials.length === 2 ? arg.monomials : [])),
  );
  return products.flatMap(({ powers }) => {
    const symbols = [...powers.keys()];
    const slope = symbols.find((symbol) => !STEP_NAME.test(lastPart(symbol)));
    const isStep = symbols.length === 2 && symbols.some((symbol) => STEP_NAME.test(lastPart(symbol)));
    return isStep && slope && !results.has(slope) && !LOOP_INDEX.test(slope) ? slope : [];
  });
}

/** The factor of the step size in the time at which each stage is taken. */
function nodesOf(stages: readonly (Call | undefined)[], unit: string): Slot[] | undefined {
  const partsOf = (call: Call | undefined, k: number) => {
    const arg = call?.args[k];
    const monomials = arg instanceof Sum ? arg.monomials : [];
    const [node] = monomials.filter(({ powers }) => keyOf(powers) === unit);
    return {
      node: node?.factor,
      start: monomials
        .flatMap((own) => (own === node ? [] : keyOf(own.powers)))
        .sort()
        .join(),
    };
  };
  const timed = stages
    .flatMap((call) => (call?.args ?? []).map((_, k) => ({ k, ...partsOf(call, k) })))
    .find(({ node, start }) => node && start && !start.includes("#"));
  if (!timed) return undefined;
  const first = partsOf(stages[0], timed.k).node ?? ZERO_TERM;
  return stages.map((call) => {
    const { node = ZERO_TERM, start } = partsOf(call, timed.k);
    return start === timed.start ? placed(terms.sub(node, first), call!.line) : undefined;
  });
}

/** What other functions compute from the slopes of a step, which they know by the names that the step gave them. */
function sumsElsewhere(calls: readonly Call[], bindings: readonly Binding[], others: readonly Binding[]): Binding[] {
  const results = new Set(calls.map(({ result }) => result));
  const byName = new Map(
    bindings.flatMap(({ name, value }) => (results.has(symbolOf(value)!) ? [[name, symbolOf(value)!] as const] : [])),
  );
  return (byName.size < 2 ? [] : others).flatMap((binding) => {
    const { monomials } = binding.value as Sum;
    const renamed = monomials.map(({ powers, factor }) => ({
      factor,
      powers: new Map([...powers].map(([symbol, power]) => [byName.get(symbol) ?? symbol, power])),
    }));
    return monomials.filter(({ powers }) => [...powers.keys()].some((symbol) => byName.has(symbol))).length > 1
      ? { ...binding, value: new Sum(renamed) }
      : [];
  });
}

function stepsOf(calls: readonly Call[], bindings: readonly Binding[]): Piece[] {
  const byResult = new Map(calls.map((call) => [call.result, call]));
  const given = new Set(givenSlopes(calls, new Set(byResult.keys())));
  const isSlope = (symbol: string) => byResult.has(symbol) || given.has(symbol);
  const stages = new Map<string, Stage>();
  for (const call of calls) {
    const own = call.args.map((arg) => combinationOf(arg, isSlope)).find((found) => found?.state);
    if (own) stages.set(call.result, { ...own, call });
  }
  // One slope times the step is too plain to be a method, unless it is called so.
  const fewest = /euler/i.test(calls[0].scope.chain.map(({ name }) => name).join()) && calls.length === 1 ? 1 : 2;
  if (stages.size + 1 < fewest) return [];

  /** Where the state of a stage is computed. */
  const lineOf = ({ args, line }: Call) =>
    bindings.findLast(
      (own) =>
        own.name !== "" && args.includes(own.value) && own.line <= line && (own.value as Sum).monomials.length > 1,
    )?.line ?? line;

  const results = bindings.flatMap((binding) => {
    const own = combinationOf(binding.value, isSlope);
    const needed = new Set(own?.weights.keys());
    for (const slope of needed) for (const earlier of stages.get(slope)?.weights.keys() ?? []) needed.add(earlier);
    return own &&
      needed.size >= fewest &&
      (needed.size > 1 || (own.state && STEP_NAME.test(lastPart(own.unit)) && byResult.has([...needed][0]))) &&
      needed.size <= limits.stages
      ? [{ ...own, binding, needed }]
      : [];
  });
  const isWithin = (inner: ReadonlySet<string>, outer: ReadonlySet<string>) =>
    [...inner].every((slope) => outer.has(slope));
  const widest = results.filter(
    ({ needed }, k) =>
      !results.some((other, j) => isWithin(needed, other.needed) && (other.needed.size > needed.size || j < k)),
  );

  return widest.flatMap(({ needed, ...result }) => {
    const later = [...stages].flatMap(([slope, stage]) => (needed.has(slope) ? [stage] : []));
    const firsts = [...needed].filter((slope) => !stages.has(slope));
    const { state, unit, call } = later.at(0) ?? { ...result, call: byResult.get(firsts[0]) };
    // Slopes from earlier steps make it a multistep method.
    const isAtStart = (slope: string) => byResult.get(slope)?.args.some((arg) => symbolOf(arg) === state) ?? false;
    if (
      !call ||
      later.some((stage) => stage.state !== state || stage.unit !== unit) ||
      (firsts.length > 1 && !firsts.every(isAtStart))
    )
      return [];
    const rowOf = ({ weights }: Combination, line: number): Slot[] =>
      [
        firsts.reduce((sum, slope) => terms.add(sum, weights.get(slope) ?? ZERO_TERM), ZERO_TERM),
        ...later.map((stage) => weights.get(stage.call.result)),
      ].map((slot) => placed(slot, line));
    const common = { scope: call.scope, isSparse: true, origin: "step" } as const;
    // A result may be summed up in a copy of the state.
    const all = results.filter(
      (other) =>
        isWithin(other.needed, needed) && ((other.state ?? state) === state || other.needed.size === needed.size),
    );
    // Neither a slope alone nor what a name holds on the way is a result.
    const own = all.filter(
      ({ binding: { name }, state: start, weights }, k) =>
        (start || weights.size > 1) && (!name || all.findLastIndex(({ binding }) => binding.name === name) === k),
    );
    const nodes = nodesOf([byResult.get(firsts[0]), ...later.map((stage) => stage.call)], unit);
    const lists = [
      ...(nodes ? [pieceOf({ ...common, name: "the times", rows: [nodes], isTable: false }, call.line)] : []),
      ...own.map((result) =>
        pieceOf(
          {
            ...common,
            name: result.binding.name || UNNAMED_RESULT,
            rows: [rowOf(result, result.binding.line)],
            isTable: false,
          },
          result.binding.line,
        ),
      ),
    ];
    const shares = [...later, ...own.slice(-1)].flatMap(({ share }) => (share && share !== ONE_TERM ? share : []));
    const hasOddTime = ({ call: { args } }: Stage) =>
      args.some(
        (arg) =>
          arg instanceof Sum &&
          arg.monomials.length === 2 &&
          arg.monomials.some(({ powers }) => powers.size === 0) &&
          arg.monomials.some(({ powers }) => /^t(?:ime|_?[0n])?$/.test(keyOf(powers))),
      );
    const doubts = later
      .filter(hasOddTime)
      .map((stage) => `on line ${stage.call.line}, the time is not the step's start plus a multiple of the step size`);
    const lastLine = maximum(
      lists.map(({ line }) => line),
      call.line,
    );
    return pieceOf(
      {
        ...common,
        name: "the stages",
        rows: [[], ...later.map((stage) => rowOf(stage, lineOf(stage.call)))],
        isTable: true,
        step: { lists, shares, doubts },
        lastLine,
      },
      byResult.get(firsts[0])?.line ?? call.line,
    );
  });
}

/** In lines. */
const FARTHEST_RESULT = 200;

export function stepPieces({ calls, bindings }: Definitions): Piece[] {
  const byUnit = new Map<Scope, Map<string, Call[]>>();
  const sums = new Map<Scope, Binding[]>();
  for (const call of calls)
    cached(
      cached(byUnit, call.scope.unit, () => new Map<string, Call[]>()),
      call.callee,
      () => [],
    ).push(call);
  for (const binding of bindings)
    if (binding.value instanceof Sum) cached(sums, binding.scope.unit, () => []).push(binding);
  return [...byUnit].flatMap(([unit, own]) => {
    const inside = sums.get(unit) ?? [];
    const beside = lazy(() =>
      [...sums].flatMap(([other, all]) =>
        other !== unit && other.parent === unit.parent && Math.abs(other.line - unit.line) < FARTHEST_RESULT ? all : [],
      ),
    );
    return [...own.values()].flatMap((same) =>
      same.length > 4 * limits.stages
        ? []
        : stepsOf(same, [...inside, ...(same.length > 2 ? sumsElsewhere(same, inside, beside()) : [])]),
    );
  });
}
