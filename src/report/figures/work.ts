// Work against precision, counted in evaluations so that it is the same on every machine.
import { compile } from "../../api/compile.js";
import { solve } from "../../api/solve.js";
import { maximum, range } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { type Method } from "../../families/index.js";
import { parseProblem, type Problem } from "../../formats/load-problem.js";
import { withSettings } from "../../problems/settings.js";
import { OptionError } from "../../runtime/ode/options.js";
import type { SolveOptions } from "../../runtime/ode/types.js";
import type { Curve, Figure, Pair } from "../figure.js";
import { attempted, isIntegrator, type Scene } from "../subject.js";

const KEPLER = `
  name: one Kepler orbit of eccentricity 0.5
  x'' = -x/(x^2 + y^2)^1.5; y'' = -y/(x^2 + y^2)^1.5
  x(0) = 1/2; y(0) = 0; x'(0) = 0; y'(0) = sqrt(3)
  t = 0..2*pi
  reference x = 1/2; reference y = 0; reference x' = 0; reference y' = sqrt(3)`;

const MOST_STEPS = 50_000;

/** The end state, and how far it can be trusted. */
function referenceOf(problem: Problem): { y: readonly number[]; doubt: number } {
  const given = problem.variables.flatMap(({ reference }) => reference ?? []);
  if (given.length === problem.variables.length) return { y: given, doubt: 0 };
  const [coarse, fine] = [1e-12, 1e-13].map((rtol) => {
    const { y, reason } = solve(problem, { rtol });
    if (reason) throw new Refusal(`no reference solution was found, as ${reason}`);
    return problem.variables.map(({ name }) => y[name]);
  });
  return { y: fine, doubt: maximum(fine.map((value, i) => Math.abs(value - coarse[i]))) };
}

function pointsFor(
  method: Method,
  problem: Problem,
  reference: ReturnType<typeof referenceOf>,
  isFixed: boolean,
): Pair[] {
  const { solve: run } = compile(method, { problem });
  const [start, end] = withSettings(problem, {}).span!;
  const settings: SolveOptions[] = isFixed
    ? range(4, 16).map((k) => ({ step: Math.abs(end - start) / 2 ** k }))
    : range(3, 13).map((k) => ({ rtol: 10 ** -k }));
  const points: Pair[] = [];
  let failure: string | undefined;
  const floor = Math.max(reference.doubt, 1e-13 * maximum(reference.y.map(Math.abs)));
  for (const options of settings) {
    const { reason, y, stats } = run({ ...options, maxSteps: MOST_STEPS });
    const error = maximum(reference.y.map((value, i) => Math.abs(value - y[i])));
    if (reason && !isFixed && points.length === 0 && stats.steps + stats.rejected >= MOST_STEPS)
      throw new Refusal(reason);
    failure = reason;
    if (reason ? points.length > 0 : error < floor) break;
    if (!reason) points.push([stats.evaluations, error]);
  }
  if (points.length === 0) throw new Refusal(failure ?? "its errors are below those of the reference solution");
  return points;
}

export function workAndPrecision(scene: Scene): Figure[] {
  const { subjects, onProgress } = scene;
  const runnable = subjects.filter(isIntegrator);
  if (runnable.length === 0) return [];
  if (scene.problem && scene.problem.kind !== "initial-value") {
    scene.omissions.push("Work against precision: it is measured only on an initial value problem");
    return [];
  }
  const problem = scene.problem ?? parseProblem(KEPLER);
  const reference = lazy(() => attempted(scene, "Work against precision", () => referenceOf(problem)));
  const curves = runnable.flatMap(({ name, colour, method, analysis }): Curve[] => {
    onProgress?.("work against precision", colour, subjects.length);
    const curve = (isFixed: boolean): Curve => ({
      label: isFixed ? `${name}, fixed steps` : name,
      colour,
      style: "marked",
      points: pointsFor(method, problem, reference()!, isFixed),
    });
    const measured = () => {
      try {
        // Varying its step would take from a symplectic method what it is for.
        return curve(analysis!.symplectic === true && (problem.hamiltonian !== undefined || !scene.problem));
      } catch (error) {
        if (error instanceof OptionError) return curve(true);
        throw error;
      }
    };
    return [(reference() && attempted(scene, `The work of ${name}`, measured)) ?? []].flat();
  });
  const caption = `On ${problem.name ?? "the problem"}: the largest error at the end. Jacobians and factorisations are not counted.`;
  const axes = { x: { label: "evaluations of f", isLog: true }, y: { label: "error", isLog: true } };
  return curves.length > 0 ? [{ title: "Work against precision", caption, ...axes, curves }] : [];
}
