// The solution of an initial value problem.
import { maximum, tabulate, total } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import { didYouMean, quoted } from "../../common/words.js";
import { type NamedSample, type SolveResult } from "../../domains/ode/solve.js";
import { type Curve, evenly, extent, type Figure, type Pair } from "../figure.js";
import { MOST_CURVES, MOST_NAMED, picked } from "./solution.js";

export interface TrajectoryOptions {
  /** The variables to draw. Default: all. */
  readonly show?: readonly string[];
  /** The variable that takes the place of t. */
  readonly against?: string;
}

const MOST_VALUES = 2e6;
const MOST_SAMPLES = 40_000;
/** Over all the runs that refine the samples. */
const MOST_STEPS = 3e6;
const COLUMNS = 700;

const rangeOf = (states: readonly NamedSample[], name: string) => {
  const [low, high] = extent(states.map(({ y }) => y[name]));
  return high - low;
};

/** Runs again with several samples for each step of `first`, and then with more wherever the solution leaps between two. */
export function sampledForPlot(run: (at: number[]) => SolveResult, start: number, first: SolveResult): SolveResult {
  const names = Object.keys(first.y);
  const most = Math.min(MOST_SAMPLES, Math.max(500, MOST_VALUES / names.length));
  const early = evenly([-16, -0.05], 160).map((power) => start + (first.t - start) * 10 ** power);
  let times = [...evenly([start, first.t], Math.floor(Math.min(most / 2, 1000 + 4 * first.stats.steps))), ...early];
  for (let round = 1; ; round++) {
    const result = run([...new Set(times)]);
    const { samples } = result;
    const leaps = names.map((name) => rangeOf(samples, name) / 20);
    const added = samples
      .slice(1)
      .flatMap(({ t, y }, k) =>
        names.some((name, i) => Math.abs(y[name] - samples[k].y[name]) > leaps[i])
          ? evenly([samples[k].t, t], 10).slice(1, -1)
          : [],
      );
    times = [...times, ...added];
    if (added.length === 0 || times.length > most || round === 6 || round * first.stats.steps > MOST_STEPS)
      return result;
  }
}

/** For each column of the picture, its lowest and its highest point, so that no peak is lost. */
function thinned(points: readonly Pair[], placeOf: (t: number) => number): Pair[] {
  const [from, to] = extent(points.map(([t]) => placeOf(t)));
  const columns = new Map<number, Pair[]>();
  for (const point of points)
    cached(columns, Math.floor((COLUMNS * (placeOf(point[0]) - from)) / (to - from)), () => []).push(point);
  return [...columns.values()].flatMap((own) => {
    const ends = extent(own.map(([, value]) => value)).map((end) => own.find(([, value]) => value === end));
    return own.filter((point) => ends.includes(point));
  });
}

export function namesToDraw(y: NamedSample["y"], { show, against }: TrajectoryOptions): readonly string[] {
  const all = Object.keys(y);
  const stray = [...(show ?? []), ...(against ? [against] : [])].find((name) => !all.includes(name));
  if (stray !== undefined) throw new InputError(`${quoted(stray)} is not a variable${didYouMean(stray, all)}`);
  return show ?? all.filter((name) => name !== against);
}

export function trajectoryFigure({ samples, events, t, y }: SolveResult, options: TrajectoryOptions): Figure {
  const { against } = options;
  const names = namesToDraw(y, options);
  const shown = picked(names.length, MOST_CURVES).map((i) => names[i]);
  const states = samples.at(-1)?.t === t ? samples : [...samples, { t, y }];
  const travel = (last: number) =>
    total(
      states
        .slice(1)
        .map((state, k) =>
          state.t > last ? 0 : maximum(shown.map((name) => Math.abs(state.y[name] - states[k].y[name]))),
        ),
    );
  const isLog = !against && states[0].t === 0 && t > 0 && travel(t / 1000) > travel(t) / 2;
  const first = isLog ? tabulate(17, (k) => t / 10 ** k).find((time) => travel(time) < travel(t) / 1e4) : undefined;
  const kept = states.filter((state) => !isLog || (state.t > 0 && state.t >= (first ?? 0)));
  const curves = shown.flatMap((name, colour): Curve[] => {
    const pointOf = (state: NamedSample): Pair => [against ? state.y[against] : state.t, state.y[name]];
    return [
      {
        label: names.length <= MOST_NAMED ? name : undefined,
        colour,
        points: against ? kept.map(pointOf) : thinned(kept.map(pointOf), isLog ? Math.log : (time) => time),
      },
      { colour, style: "dots", points: events.slice(0, COLUMNS).map(pointOf) },
    ];
  });
  return {
    title: "Solution",
    x: { label: against ?? "t", isLog },
    y: { label: names.length === 1 ? names[0] : "value" },
    curves,
  };
}
