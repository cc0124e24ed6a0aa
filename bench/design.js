// The designed pair against Tsitouras's and Dormand and Prince's. The search saw order conditions, and no problem.
import { compile, design, loadProblem, parseProblem } from "../dist/library/index.js";
import { costAtError, printTable, reportTarget, tolerances } from "./measure.js";

const kepler = (e) => `r3 = (x^2 + y^2)^1.5; x'' = -x/r3; y'' = -y/r3
  x(0) = ${1 - e}; y(0) = 0; x'(0) = 0; y'(0) = sqrt(${1 + e}/${1 - e}); t = 0..20`;

const PROBLEMS = {
  Arenstorf: loadProblem("examples/arenstorf.ode"),
  Pleiades: loadProblem("examples/pleiades.ode"),
  "Kepler, e = 0.3": kepler(0.3),
  "Kepler, e = 0.9": kepler(0.9),
  "Lorenz, to t = 5":
    "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8*z/3; x(0) = -8; y(0) = 8; z(0) = 27; t = 0..5",
  "Van der Pol, μ = 1": "x'' = (1 - x^2)*x' - x; x(0) = 2; x'(0) = 0; t = 0..20",
  Brusselator: "x' = 1 + x^2*y - 4*x; y' = 3*x - x^2*y; x(0) = 1.5; y(0) = 3; t = 0..20",
  "Rigid body": "x' = y*z; y' = -x*z; z' = -0.51*x*y; x(0) = 0; y(0) = 1; z(0) = 1; t = 0..20",
  "Lotka-Volterra": "x' = 2*(x - x*y); y' = x*y - y; x(0) = 1; y(0) = 3; t = 0..20",
  "Forced Duffing": "x'' = x^3/6 - x + 2*sin(2.78535*t); x(0) = 0; x'(0) = 0; t = 0..20",
};
const METHODS = ["tsitouras-5", "methodsmith-5", "dormand-prince-5"];
const ERRORS = [1e-3, 1e-6, 1e-8];

export default async function () {
  const ratios = Object.entries(PROBLEMS).map(([name, given]) => {
    const problem = typeof given === "string" ? parseProblem(given) : given;
    const reference = compile("verner-9-efficient", { problem }).solve({ rtol: 1e-15, atol: 1e-16 }).y;
    const [peer, ...others] = METHODS.map((method) => {
      const { solve } = compile(method, { problem });
      const runs = tolerances(2, 14).map((tolerance) => {
        const { y, stats } = solve({ rtol: tolerance, atol: tolerance });
        return { tolerance, stats, error: Math.max(...y.map((value, i) => Math.abs(value - reference[i]))) };
      });
      return ERRORS.map((error) => costAtError(runs, error, ({ stats }) => stats.evaluations));
    });
    return [name, ...others.flatMap((costs) => costs.map((cost, k) => cost / peer[k]))];
  });
  const means = ratios[0].slice(1).map((_, k) => {
    const known = ratios.map((row) => Math.log(row[k + 1])).filter(Number.isFinite);
    return Math.exp(known.reduce((sum, value) => sum + value) / known.length);
  });
  printTable("Evaluations at equal error, over those of tsitouras-5", [
    ["problem", ...METHODS.slice(1).flatMap((method) => ERRORS.map((error) => `${method}, ${error.toExponential()}`))],
    ...[...ratios, ["geometric mean", ...means]].map(([name, ...row]) => [
      name,
      ...row.map((ratio) => ratio.toFixed(2)),
    ]),
  ]);

  const started = performance.now();
  const request = {
    structure: "explicit",
    stages: 7,
    order: 5,
    embeddedOrder: 4,
    fsal: true,
    maxCoefficient: 13,
    minRealStability: 3.5,
  };
  const { principalErrorNorm } = (await design(request)).analysis;
  const seconds = (performance.now() - started) / 1000;
  reportTarget(
    `a pair under 1.15e-4 in 300 s (${principalErrorNorm.toExponential(3)} in ${seconds.toFixed(0)} s)`,
    principalErrorNorm < 1.15e-4 && seconds < 300,
  );
}
