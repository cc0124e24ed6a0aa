import { totalmem } from "node:os";
import { checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { didYouMean, quoted } from "../../common/words.js";
import { assembleGridProblem } from "../../problems/grid/assemble.js";
import type { GridProblem } from "../../problems/grid/problem.js";

/** These stand in for what the problem's file says. */
export interface GridOptions {
  /** One number for all axes, or one for each. */
  readonly intervals?: number | readonly number[];
  readonly accuracy?: number;
  /** `true` is order 1. */
  readonly upwind?: boolean | number;
  /** Such as "P1" or "Q1". */
  readonly elements?: string;
  readonly lumped?: boolean;
  /** New values for parameters. */
  readonly set?: Readonly<Record<string, number>>;
}

const GRID_ONLY = ["intervals", "accuracy", "upwind", "elements", "lumped"] as const;

export function refuseGridOptions(options: GridOptions): void {
  const stray = GRID_ONLY.find((key) => options[key] !== undefined);
  if (stray) throw new InputError(`${stray} applies only to a grid problem`);
}

export function adjusted(problem: GridProblem, options: GridOptions): GridProblem {
  const { draft } = problem;
  const settings = new Map(Object.entries(options.set ?? {}));
  if (settings.size === 0 && GRID_ONLY.every((key) => options[key] === undefined)) return problem;
  const { accuracy = draft.accuracy, elements = draft.elements, lumped = draft.lumped } = options;
  const [intervals, upwind] = [[options.intervals ?? draft.intervals].flat(), Number(options.upwind ?? draft.upwind)];
  for (const count of intervals) checkWhole("the number of intervals", count, limits.gridNodes, 2);
  checkWhole("the accuracy", accuracy ?? 2, limits.gridAccuracy);
  checkWhole("the order of upwinding", upwind, limits.gridAccuracy, 0);
  const names = draft.definitions.flatMap((definition) => (definition.arguments ? [] : definition.name));
  const stray = [...settings.keys()].find((name) => !names.includes(name));
  if (stray) throw new InputError(`${quoted(stray)} is not a parameter${didYouMean(stray, names)}`);
  const definitions = draft.definitions.map((item) =>
    settings.has(item.name) ? { ...item, text: `${settings.get(item.name)}` } : item,
  );
  return assembleGridProblem({
    ...draft,
    name: problem.name,
    definitions,
    intervals,
    accuracy,
    upwind,
    elements,
    lumped,
  });
}

export function valueCount({ axes, fields }: GridProblem): number {
  return axes.reduce((product, { intervals }) => product * (intervals + 1), fields.length);
}

/** To be called before anything of the grid's size is allocated. */
export function refuseIfTooLarge(problem: GridProblem, doublesForEachValue: number): void {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const needed = 8 * doublesForEachValue * valueCount(problem);
  const gigabytes = (bytes: number) => `${Number((bytes / 1e9).toPrecision(2))} GB`;
  if (needed > 0.8 * available)
    throw new InputError(
      `the grid is too large: this method would need about ${gigabytes(needed)} of memory, and there are ${gigabytes(available)}`,
      problem.draft.place,
    );
}
