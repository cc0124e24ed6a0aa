// A search from start to finish: its best is made exact, and then checked and verified like any other method.
import { surds } from "../algebra/surd.js";
import { listMethods, loadMethod, type MethodLike } from "../catalog/load.js";
import { sortedBy, total } from "../common/arrays.js";
import { checkWhole, InputError, Refusal, unlessRefused } from "../common/errors.js";
import { limits } from "../common/limits.js";
import type { Progress } from "../common/progress.js";
import { count, flagOf } from "../common/words.js";
import { exactForms } from "../design/exactify.js";
import { DEFAULT_MAX_COEFFICIENT } from "../design/model.js";
import { FEASIBLE } from "../design/optimise.js";
import { MOST_PRODUCT_ORDER, productForm } from "../design/product-form.js";
import {
  checkRequest,
  coefficientsOf,
  describeRequest,
  type DesignRequest,
  GOALS,
  plainRequest,
} from "../design/request.js";
import { search, type SearchOptions } from "../design/search.js";
import { type Candidate, preparedFor } from "../design/start.js";
import { type Method, roleOf } from "../families/index.js";
import type { Analysis } from "../families/judge.js";
import type { RungeKutta } from "../families/runge-kutta/method.js";
import { allValues } from "../theory/one-step/tableau.js";
import { analyze } from "./analyze.js";
import { extend, recoverExact } from "./check.js";
import { verify } from "./verify.js";

export interface DesignOptions extends SearchOptions {
  /** For entries that are no fractions. At least 50, which is the default. */
  readonly digits?: number;
  readonly onProgress?: Progress;
}

export interface DesignResult {
  readonly method: Method;
  readonly analysis: Analysis;
  /** The best in the catalogue with this structure and order, and no more stages. */
  readonly rival?: { readonly name: string; readonly analysis: Analysis };
}

/** The conditions then hold to 40, even with large entries. */
const LEAST_DIGITS = 50;
/** If so many of the best cannot be made exact, the rest will not be either. */
const MOST_FINISHED = 12;

/** Lower is better. */
function scoreOf(analysis: Analysis, goal: DesignRequest["maximize"]): number {
  const { sspCoefficient, realStabilityInterval, imaginaryStabilityInterval, principalErrorNorm } = analysis;
  if (!goal) return principalErrorNorm ?? Infinity;
  return -{
    ssp: sspCoefficient,
    "real-stability": realStabilityInterval,
    "imaginary-stability": imaginaryStabilityInterval,
  }[goal]!;
}

/** By exact analysis, as the search saw stability only at sample points. */
function meets(request: DesignRequest, analysis: Analysis): boolean {
  const { structure, order, embeddedOrder, maximize, maxCoefficient = Infinity, lStable } = request;
  return (
    analysis.holds &&
    analysis.order >= order &&
    (embeddedOrder === undefined || analysis.embeddedOrder === embeddedOrder) &&
    analysis.maxCoefficient! <= maxCoefficient &&
    analysis.realStabilityInterval! >= (request.minRealStability ?? 0) &&
    analysis.imaginaryStabilityInterval! >= (request.minImaginaryStability ?? 0) &&
    analysis.sspCoefficient! >= (request.minSsp ?? 0) &&
    (structure === "explicit" || (lStable ? analysis.lStable! : maximize === "ssp" || analysis.aStable!))
  );
}

const hasOuterNodes = ({ A }: RungeKutta) =>
  A.some((row) => Math.abs(total(row.map(({ value }) => surds.toNumber(value))) - 0.5) > 0.5 + 1e-12);

function finished(
  request: DesignRequest,
  { seed, x }: Candidate,
  starts: number,
  digits: number,
): Omit<DesignResult, "rival"> | undefined {
  const { structure, stages, order, embeddedOrder } = request;
  const header = {
    name: `${structure}-${stages}-${order}`,
    source: `methodsmith design ${describeRequest(request)} --seed ${seed} --starts 1`,
    design: { request: describeRequest(request), seed, starts },
  };
  for (const tableau of exactForms(preparedFor({ request, seed }).model, x, digits)) {
    const plain: RungeKutta = { kind: "runge-kutta", ...tableau, claims: { order } };
    const isRounded = allValues(tableau).some(({ rounding }) => rounding);
    const simplest = (isRounded && stages <= 4 && unlessRefused(() => recoverExact(plain))) || plain;
    const extended = embeddedOrder ? unlessRefused(() => extend(simplest, { embeddedOrder })) : simplest;
    const paired = extended && roleOf(extended, "tableau");
    if (!paired || paired.b.length > stages) continue;
    const method = {
      ...paired,
      ...header,
      notes: hasOuterNodes(paired)
        ? ["a node lies outside [0, 1], so the equations are evaluated beyond the step"]
        : [],
    };
    const analysis = analyze(method);
    if (meets(request, analysis) && verify(method).passed) return { method, analysis };
  }
  return undefined;
}

function rivalFor({
  structure,
  stages,
  order,
  maximize,
}: Pick<DesignRequest, "structure" | "stages" | "order" | "maximize">): DesignResult["rival"] {
  const type = structure === "explicit" ? structure : "diagonally implicit";
  const peers = listMethods().filter((entry) => entry.type === type && entry.order === order);
  const most = Math.max(stages, Math.min(...peers.map((entry) => entry.stages)));
  const allowed = peers.filter((entry) => entry.stages <= most && !entry.source.startsWith("methodsmith"));
  const alike = allowed.filter((entry) => structure !== "explicit" && entry.stages === stages);
  const rivals = (alike.length > 0 ? alike : allowed).map(({ name }) => ({ name, analysis: analyze(name) }));
  return sortedBy(rivals, ({ analysis }) => scoreOf(analysis, maximize))[0];
}

function fromFactors(
  { structure, stages, order, polynomial, ...constraints }: DesignRequest,
  digits: number,
): DesignResult {
  checkWhole("the number of stages", stages, limits.polynomialStages);
  const [stray] = Object.keys(constraints);
  if (structure !== "explicit" || stray || order > MOST_PRODUCT_ORDER)
    throw new InputError(
      `above ${limits.designedStages} stages a polynomial is realised from its factors, as an explicit method of order up to ${MOST_PRODUCT_ORDER}${stray ? `, and without ${flagOf(stray)}` : ""}`,
    );
  const coefficients = coefficientsOf(polynomial!, order);
  if (coefficients.length !== stages + 1)
    throw new InputError(`the polynomial has degree ${coefficients.length - 1}, so take as many stages`);
  const tableau = productForm(coefficients, order, digits + stages);
  const header = {
    name: `explicit-${stages}-${order}`,
    source: "realised from the factors of a stability polynomial",
    claims: { order },
  };
  const method: Method | undefined = tableau && { kind: "runge-kutta", ...header, ...tableau };
  const analysis = method && analyze(method);
  if (!analysis?.holds || !verify(method!).passed)
    throw new Refusal("no method was found from this polynomial's factors");
  return { method: method!, analysis };
}

/** The same request, seed and number of starts give the same method. */
export async function design(given: DesignRequest, options: DesignOptions = {}): Promise<DesignResult> {
  const request = plainRequest(given);
  const digits = Math.max(LEAST_DIGITS, options.digits ?? 0);
  if (request.polynomial && request.stages > limits.designedStages) return fromFactors(request, digits);
  checkRequest(request);
  const { model } = preparedFor({ request, seed: options.seed ?? 1 });
  const shown = ({ x }: Candidate) => `${request.maximize ?? "error"} ${model.figureOf(x).toPrecision(5)}`;
  const candidates = await search(request, {
    ...options,
    onProgress: (best, done, total) => options.onProgress?.(`best ${best ? shown(best) : "none"}, start`, done, total),
  });
  const feasible = candidates.filter(({ violation }) => violation < FEASIBLE);
  const wanted = { starts: candidates.length, residual: candidates[0].violation };
  if (feasible.length === 0) {
    const advice = `more --starts, more stages, or looser constraints (coefficients are held below ${request.maxCoefficient ?? DEFAULT_MAX_COEFFICIENT}) may help`;
    throw new Refusal(
      `no method was found in ${count(candidates.length, "start")}: the best residual was ${wanted.residual.toExponential(1)}; ${advice}`,
      wanted,
    );
  }
  // With no error left to lower, the next order is within reach, and its error is the one to lower.
  const sought = async () => {
    const higher = await design({ ...request, order: request.order + 1 }, options);
    return {
      ...higher,
      method: { ...higher.method, notes: [`these stages allow order ${request.order + 1}, so that was sought`] },
    };
  };
  if (!request.maximize && feasible[0].value < 1e-7 && request.order < limits.designedOrder && !options.signal?.aborted)
    return sought();
  // Crouzeix's methods, of one order more, are isolated points, to which no descent leads.
  if (/^sdirk --stages ([23]) --order \1$/.test(describeRequest(request)) && !options.starts) return sought();
  const distinct = feasible.filter(({ value }, k) => !(value < feasible[k - 2]?.value * (1 + 1e-6)));
  for (const candidate of distinct.slice(0, MOST_FINISHED)) {
    const result = finished(request, candidate, candidates.length, digits);
    if (result) return { ...result, rival: rivalFor(request) };
  }
  throw new Refusal(
    `${count(feasible.length, "start")} met the conditions in doubles, with a residual of ${wanted.residual.toExponential(1)}, but none passed the exact check${request.set ? "; an entry that the conditions determine cannot be set to a rounded value, so leave it out of --set" : ""}`,
    wanted,
  );
}

/** The best of several searches for the same request, with their starts added up. */
export function mergeDesigns(methods: readonly MethodLike[]): DesignResult {
  const results = methods.map((given) => {
    const method = roleOf(loadMethod(given), "tableau");
    const record = method?.design;
    if (!method || !record)
      throw new InputError("it is not the result of a search", typeof given === "string" ? { file: given } : {});
    return { method, record, analysis: analyze(method) };
  });
  if (results.length === 0) throw new InputError("there is nothing to merge");
  const [{ request }] = results.map(({ record }) => record);
  const other = results.find(({ record }) => record.request !== request);
  if (other) throw new InputError(`these searches had different goals: "${request}" and "${other.record.request}"`);
  const maximize = GOALS.find((goal) => request.includes(`--maximize ${goal}`));
  const sound = sortedBy(
    results.filter(({ analysis }) => analysis.holds),
    ({ record }) => record.seed,
  );
  const [best] = sortedBy(sound, ({ analysis }) => scoreOf(analysis, maximize));
  if (!best) throw new Refusal("none of these passes its check");
  const { method, analysis, record } = best;
  const structure = analysis.type === "explicit" ? "explicit" : "sdirk";
  // Searches with the same best seed overlap, and count once.
  const starts = total(
    new Map(
      sortedBy(results, (result) => result.record.starts).map((result) => [result.record.seed, result.record.starts]),
    ).values(),
  );
  return {
    method: { ...method, design: { ...record, starts } },
    analysis,
    rival: rivalFor({ structure, stages: analysis.stages, order: analysis.order, maximize }),
  };
}
