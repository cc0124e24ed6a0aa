// Matrices and steady grid problems as the planner of iterations sees them.
import { maximum, sortedBy } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import { cached, lazy } from "../../common/lazy.js";
import type { Extremes } from "../../families/iteration/box-spectrum.js";
import { BoxStencil } from "../../families/iteration/box-stencil.js";
import { matrixFacts } from "../../families/iteration/matrix-facts.js";
import { extremesOf, IDENTITY, type Operator } from "../../families/iteration/operator.js";
import type { Step } from "../../families/iteration/step.js";
import { sideOf, type Taps } from "../../families/iteration/weights.js";
import type { Discretisation } from "../../problems/discretisation/discretisation.js";
import { frozenWeights } from "../../problems/discretisation/frozen.js";
import { SteadyEquations } from "../../runtime/grid/steady-equations.js";
import { assembleBox } from "../../runtime/grid/stencil-system.js";
import type { MatrixSystem } from "../../runtime/linear/system.js";
import { loadGrid } from "../../verify/grid-radius.js";
import { lanczosExtremes, powerRadius, type Subject } from "../../verify/iteration-estimates.js";

/** The frozen stencils that Fourier analysis is run on, by the dimension. */
const MOST_STENCILS = [8, 6, 3];

/** Each estimate is made once. */
export function estimatesFor(subject: () => Subject): Pick<Operator, "lanczos" | "power"> {
  const once =
    <T>(estimate: (subject: Subject, step: Step) => T, known = new Map<string, T>()) =>
    (step: Step) =>
      cached(known, JSON.stringify(step), () => estimate(subject(), step));
  return { lanczos: once(lanczosExtremes), power: once(powerRadius) };
}

/** Those that differ the most from one another in shape. */
function unlikeStencils(discretisation: Discretisation): Taps[] {
  const shapes = frozenWeights(discretisation, discretisation.formulas).flatMap((frozen) => {
    const centre = frozen.find(({ offset }) => sideOf(offset) === 0)?.weight;
    return centre
      ? [
          {
            weights: frozen.map(({ offset, weight }) => ({ offset, weight: -weight })),
            shape: frozen.map(({ weight }) => weight / centre),
          },
        ]
      : [];
  });
  const kept = shapes.slice(-1);
  const distance = ({ shape }: (typeof shapes)[number]) =>
    Math.min(...kept.map((other) => maximum(shape.map((share, k) => Math.abs(share - other.shape[k])))));
  while (kept.length > 0 && kept.length < MOST_STENCILS[discretisation.problem.axes.length - 1]) {
    const [farthest] = sortedBy(shapes, (own) => -distance(own));
    if (distance(farthest) < 0.03) break;
    kept.push(farthest);
  }
  return kept.map(({ weights }) => weights);
}

/** A nonlinear problem is linearised at its first guess. */
function gridSystem(discretisation: Discretisation): MatrixSystem {
  const equations = new SteadyEquations({ ...loadGrid(discretisation), signs: [] }, {});
  const system = equations.system(equations.grid.firstState(0));
  if (!Number.isFinite(system.norm))
    throw new Refusal("the equation's coefficients are not finite everywhere on the grid");
  return system;
}

export function gridOperator(discretisation: Discretisation): Operator {
  const { axes, fields } = discretisation.problem;
  const box = BoxStencil.of(discretisation);
  const system = lazy(() => gridSystem(discretisation));
  const stencils = lazy(() =>
    box ? [box.weightsOn(box.intervals)] : fields.length === 1 ? unlikeStencils(discretisation) : [],
  );
  // Three unknowns along each axis show every kind of row.
  const sample = () =>
    assembleBox(
      box!.intervals.map((count) => Math.min(count, 4)),
      stencils()[0].map(({ offset: [dx, dy = 0, dz = 0], weight }) => [dx, dy, dz, weight]),
    ).system;
  const operator: Operator = {
    ...estimatesFor(() => box ?? system()),
    axes: axes.map(({ name }) => name),
    box,
    stencils,
    facts: lazy(() =>
      matrixFacts(box ? sample() : system(), () => (box?.spectrum?.extremes ?? operator.lanczos(IDENTITY)).low > 0),
    ),
    partExtremes(): Extremes {
      const values = box?.spectrum?.isStar && box.spectrum.isReal ? box.spectrum.partEigenvalues().flat() : undefined;
      const high = values ? maximum(values) : system().norm;
      const low = values
        ? -maximum(values.map((value) => -value))
        : (extremesOf(operator, IDENTITY)?.low ?? high / maximum(axes.map(({ intervals }) => intervals)) ** 2) /
          axes.length;
      if (!(low > 0))
        throw new Refusal("Wachspress's shifts need a positive spectrum, and the matrix is not positive definite");
      return { low, high };
    },
  };
  return operator;
}
