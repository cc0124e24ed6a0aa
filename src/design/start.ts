// One start of a search. Its result depends on the request and the seed alone, whichever thread runs it.
import { cached } from "../common/lazy.js";
import { fillIrregular } from "../runtime/linear/vectors.js";
import { DesignModel } from "./model.js";
import { Optimiser, type Outcome } from "./optimise.js";
import { assumptionsFor, type DesignRequest } from "./request.js";

export interface Task {
  readonly request: DesignRequest;
  readonly seed: number;
}

export interface Candidate extends Outcome {
  readonly seed: number;
  readonly x: Float64Array;
}

const prepared = new Map<string, { model: DesignModel; optimiser: Optimiser }>();

export function preparedFor({ request, seed }: Task) {
  const assumptions = assumptionsFor(request, seed);
  if (prepared.size > 8) prepared.clear();
  return cached(prepared, JSON.stringify([request, assumptions]), () => {
    const model = new DesignModel(request, assumptions);
    const { unknowns, objective, equalities, scaling, bounds, sharp } = model;
    const program = { objective, equalities: [...equalities, ...scaling], bounds: [...bounds, ...sharp] };
    return { model, optimiser: new Optimiser(unknowns.symbols, program) };
  });
}

export default function runStart(task: Task): Candidate {
  const { model, optimiser } = preparedFor(task);
  const { guesses } = model.unknowns;
  // The first numbers of neighbouring seeds are alike.
  const numbers = fillIrregular(new Float64Array(5 * guesses.length + 40), task.seed)
    .subarray(16)
    .values();
  const random = () => (numbers.next().value! + 1) / 2;
  const x = Float64Array.from(guesses, (guess) => guess(random));
  const outcome = optimiser.minimise(x, 10 ** (-1.5 - 2.5 * random()));
  return { seed: task.seed, x, ...outcome };
}
