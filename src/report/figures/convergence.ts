// Errors and residuals, as the emitted code gives them.
import { verify } from "../../api/verify.js";
import { type GridVerification, verifyOnGrid } from "../../domains/grid/verify.js";
import { residualHistory } from "../../domains/iteration/verify.js";
import { type KernelVerification, verifyKernel } from "../../domains/matrix/kernels.js";
import { type VerifyResult } from "../../domains/ode/verify.js";
import { roleOf } from "../../families/index.js";
import type { ConvergenceRow } from "../../verify/convergence.js";
import { type Curve, evenly, extent, type Figure, type Pair } from "../figure.js";
import { attempted, isIntegrator, type Scene } from "../subject.js";

export interface Measured {
  readonly name: string;
  readonly colour: number;
  readonly rows: readonly ConvergenceRow[];
  readonly order: number;
  readonly observedOrder: number | null;
}

function errorFigure(title: string, unit: string, caption: string, runs: readonly Measured[]): Figure {
  const curves = runs.flatMap(({ name, colour, rows, order, observedOrder }): Curve[] => {
    const points = rows
      .filter(({ error }) => error > 0 && error < Infinity)
      .map(({ steps, error }): Pair => [steps, error]);
    const [first, last] = [points[0], points.at(-1)];
    const guide: Curve[] = last
      ? [
          {
            style: "dashed",
            points: [first[0], last[0]].map((steps) => [steps, (last[1] / 4) * (last[0] / steps) ** order]),
          },
        ]
      : [];
    return [
      ...guide,
      {
        label: `${name}: order ${observedOrder?.toFixed(2).replace("-0.00", "0.00") ?? "unclear"}`,
        colour,
        style: "marked",
        points,
      },
    ];
  });
  return {
    title,
    caption: `${caption} The dashed lines have the expected orders.`,
    x: { label: unit, isLog: true },
    y: { label: "error", isLog: true },
    curves,
  };
}

const ON_TEST_PROBLEMS =
  "The emitted kernel on a nonlinear problem with a known solution, in higher precision where doubles would hide the order.";

export function verificationFigure(result: VerifyResult | GridVerification | KernelVerification): Figure {
  if ("runs" in result)
    return errorFigure(
      "Convergence",
      "steps",
      ON_TEST_PROBLEMS,
      result.runs.map((run, colour) => ({ ...run, name: run.problem, colour, order: result.order })),
    );
  if ("space" in result) {
    const parts = [
      { ...result.space, name: "in space", colour: 0 },
      ...(result.time ? [{ ...result.time, name: "in time", colour: 1 }] : []),
    ];
    return errorFigure(
      "Convergence",
      result.time ? "intervals, or steps" : "intervals",
      "On a manufactured solution.",
      parts,
    );
  }
  const measures = Object.entries({
    backwardError: "backward error",
    factorError: "error of the factors",
    orthogonality: "orthogonality",
  });
  const curves = measures.flatMap(([key, label], colour): Curve[] => {
    const points = result.cases.map((own, k): Pair => [own[key as "backwardError"], k]).filter(([value]) => value > 0);
    return points.length > 0 ? [{ label, colour, style: "dots", points }] : [];
  });
  const bound: Curve = {
    label: "allowed",
    style: "dashed",
    points: [-0.5, result.cases.length - 0.5].map((k) => [result.tolerance, k]),
  };
  return {
    title: "Errors on hard matrices",
    x: { label: "relative error", isLog: true },
    y: { label: "", names: result.cases.map(({ input }) => input) },
    curves: [...curves, bound],
  };
}

const MOST_POINTS = 400;

function residualFigures(scene: Scene): Figure[] {
  const { problem, subjects } = scene;
  const curves = subjects.flatMap(({ name, colour, method, iteration }): Curve[] => {
    const history =
      iteration &&
      problem?.kind !== "initial-value" &&
      attempted(scene, `The residuals of ${name}`, () => residualHistory(method, problem!));
    if (!history) return [];
    const last = history.length - 1;
    const points = history
      .map((residual, k): Pair => [k, residual])
      .filter(([k]) => k < 30 || k % Math.ceil(last / MOST_POINTS) === 0 || k === last);
    const { convergenceFactor: factor } = iteration;
    const guide: Curve[] = factor
      ? [
          {
            colour,
            style: "dashed",
            points: evenly([last >> 1, last], 20).map((k) => [k, history[last >> 1] * factor ** (k - (last >> 1))]),
          },
        ]
      : [];
    return [{ label: name, colour, points }, ...guide.filter(({ points }) => points.at(-1)![1] > 1e-16)];
  });
  const [fewest, most] = extent(curves.map(({ points }) => points.at(-1)![0]));
  const isLog = most > 20 * fewest;
  const caption = "The emitted solvers, from zero. The dashed lines have the predicted rates.";
  return curves.length > 0
    ? [
        {
          title: "Residuals",
          caption,
          x: { label: "iterations", isLog },
          y: { label: "relative residual", isLog: true },
          curves,
        },
      ]
    : [];
}

export function convergence(scene: Scene): Figure[] {
  const { problem, subjects, onProgress } = scene;
  const grid = problem?.kind === "grid" && !problem.isSteady ? problem : undefined;
  const runs = subjects.filter(isIntegrator).flatMap(({ name, colour, method }): Measured[] => {
    onProgress?.("convergence", colour, subjects.length);
    const run = attempted(scene, `The convergence of ${name}`, () => {
      if (grid) return verifyOnGrid(method, grid).time;
      const result = verify(method);
      return { ...result.runs[0], order: result.order };
    });
    return run ? [{ ...run, name, colour }] : [];
  });
  const kernels = subjects.flatMap(({ name, method }) => {
    const result =
      roleOf(method, "factorisation") &&
      attempted(scene, `The errors of ${name}`, () =>
        verifyKernel(method, { matrix: problem?.kind === "matrix" ? problem : undefined }),
      );
    return result ? { ...verificationFigure(result), title: `${name} on hard matrices` } : [];
  });
  const caption = grid ? "The error in time, on a manufactured solution." : ON_TEST_PROBLEMS;
  return [
    ...(runs.length > 0 ? [errorFigure("Convergence", "steps", caption, runs)] : []),
    ...residualFigures(scene),
    ...kernels,
  ];
}
