// How the energy of a Hamiltonian problem wanders under fixed steps.
import { compile } from "../../api/compile.js";
import { tabulate } from "../../common/arrays.js";
import { isConservative } from "../../domains/ode/solve.js";
import { evaluateExpression } from "../../expression/evaluate.js";
import { withSettings } from "../../problems/settings.js";
import { brief, type Curve, type Figure, type Pair } from "../figure.js";
import { attempted, isIntegrator, type Scene } from "../subject.js";

const DEFAULT_STEPS = 2000;
const MOST_STEPS = 1e6;
const POINTS = 400;

export function energyErrors(scene: Scene): Figure[] {
  const { problem, subjects } = scene;
  if (problem?.kind !== "initial-value" || !problem.span || !isConservative(problem)) return [];
  const { parameters, y0, span } = withSettings(problem, {});
  const [start, end] = span!;
  const { step = Math.abs(end - start) / DEFAULT_STEPS } = scene;
  const steps = Math.min(MOST_STEPS, Math.floor(Math.abs(end - start) / step));
  const stride = Math.sign(end - start) * step * Math.ceil(steps / POINTS);
  const energyOf = (y: ArrayLike<number>) => {
    const values = new Map([
      ...Object.entries(parameters),
      ...problem.variables.map(({ name }, i) => [name, y[i]] as const),
    ]);
    return evaluateExpression(problem.hamiltonian!, (name) => values.get(name)!);
  };
  const curves = subjects.filter(isIntegrator).flatMap(({ name, colour, method }): Curve[] => {
    const points = attempted(scene, `The energy under ${name}`, () => {
      const stepper = compile(method, { problem }).createStepper({ step });
      let largest = 0;
      return tabulate(Math.floor((steps * step) / Math.abs(stride)), (): Pair => {
        if (stepper.advance(stride) === "failed") return [NaN, NaN];
        largest = Math.max(largest, Math.abs(energyOf(stepper.y) - energyOf(y0)));
        return [stepper.t, largest];
      });
    });
    return points?.some(([, error]) => error > 0) ? [{ label: name, colour, points }] : [];
  });
  const caption = "The largest |H − H₀| so far. It levels off under a symplectic method, and drifts under others.";
  return curves.length > 0
    ? [
        {
          title: "Energy",
          caption,
          remark: `steps of ${brief(step)}`,
          x: { label: "t" },
          y: { label: "error of the energy", isLog: true },
          curves,
        },
      ]
    : [];
}
