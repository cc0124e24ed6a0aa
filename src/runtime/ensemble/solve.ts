// The entry point behind an emitted module's `solveEnsemble`.

import type { System } from "../ode/kernel.js";
import { AdaptiveBank } from "./adaptive-bank.js";
import { type EmittedLanes, instanceOf } from "./bank.js";
import { FixedBank } from "./fixed-bank.js";
import { type AnyEnsembleOptions, Members } from "./members.js";
import type { EnsembleSolution } from "./types.js";

export interface EmittedEnsemble {
  readonly system: System;
  /** Whether the span is computed from parameters. */
  readonly hasOwnSpans: boolean;
  /** For each of the system's two schemes, if it can run in lanes. */
  readonly lanes?: EmittedLanes;
  readonly stiffLanes?: EmittedLanes;
}

/** Members are taken in batches that grow until each lasts this long, so that progress is reported often enough. */
const BATCH_MILLISECONDS = 20;
const [LEAST_BATCH, MOST_BATCH] = [32, 8192];

export const nextBatch = (size: number, milliseconds: number) =>
  size === 0 ? LEAST_BATCH : milliseconds < BATCH_MILLISECONDS ? Math.min(4 * size, MOST_BATCH) : size;

/** Gives the function that solves the members from `first` up to `end`. */
function batchSolver(
  { system, lanes, stiffLanes }: EmittedEnsemble,
  members: Members,
): (first: number, end: number) => void {
  const { hasFixedSteps, events } = members.settings;
  const { scheme, stiffScheme } = system;
  const usable = (own: EmittedLanes | undefined) => (own && !events?.length && instanceOf(own) ? own : undefined);
  // Fixed steps give no sign of stiffness, so there the stiff method runs from the start.
  const first = usable(hasFixedSteps && stiffScheme ? stiffLanes : lanes);
  const bank =
    first &&
    (hasFixedSteps
      ? new FixedBank(members, first)
      : new AdaptiveBank(members, first, scheme, stiffScheme !== undefined));
  let stiffBank: AdaptiveBank | undefined;
  return (start, end) => {
    let next = start;
    if (!bank) while (next < end) members.solveAlone(next++);
    bank?.run(() => (next < end ? next++ : -1));
    if (!(bank instanceof AdaptiveBank) || bank.stiff.size === 0) return;
    const waiting = bank.stiff.keys();
    if (usable(stiffLanes))
      (stiffBank ??= new AdaptiveBank(members, stiffLanes!, stiffScheme!, false, bank.stiff)).run(
        () => waiting.next().value ?? -1,
      );
    else for (const member of waiting) members.solveAlone(member);
    bank.stiff.clear();
  };
}

export function solveMembers(ensemble: EmittedEnsemble, options: AnyEnsembleOptions): EnsembleSolution {
  const members = new Members(ensemble.system, ensemble.hasOwnSpans, options);
  const { count, onProgress, signal } = options;
  const solve = batchSolver(ensemble, members);
  for (let done = 0, size = onProgress ? nextBatch(0, 0) : MOST_BATCH; done < count;) {
    const [end, began] = [Math.min(count, done + size), Date.now()];
    solve(done, end);
    size = nextBatch(size, Date.now() - began);
    done = end;
    onProgress?.(done, count);
    signal?.throwIfAborted();
  }
  return members.finished();
}
