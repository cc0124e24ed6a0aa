// Single figures.
import type { SweepRow } from "../api/check.js";
import { MARKUP_MARK } from "../backends/typescript/module-files.js";
import type { MethodLike } from "../catalog/load.js";
import { InputError } from "../common/errors.js";
import { listed, quoted } from "../common/words.js";
import type { GridResult } from "../domains/grid/solve.js";
import type { GridVerification } from "../domains/grid/verify.js";
import type { MatrixAnalysis } from "../domains/matrix/analyze.js";
import type { KernelVerification } from "../domains/matrix/kernels.js";
import type { MatrixResult } from "../domains/matrix/outcome.js";
import type { SpectrumResult } from "../domains/matrix/spectrum.js";
import type { SolveResult } from "../domains/ode/solve.js";
import type { SweepResult } from "../domains/ode/sweep.js";
import type { VerifyResult } from "../domains/ode/verify.js";
import type { Figure } from "./figure.js";
import { convergence, verificationFigure } from "./figures/convergence.js";
import { energyErrors } from "./figures/energy.js";
import { amplifications, modifiedWavenumbers, smoothingSymbols } from "./figures/fourier.js";
import { orderStars } from "./figures/order-star.js";
import { runsFigure } from "./figures/runs.js";
import { fieldFigure, vectorFigure } from "./figures/solution.js";
import { discFigure, spectrumFigure } from "./figures/spectrum.js";
import { boundaryLoci, stabilityRegions } from "./figures/stability.js";
import { sweepFigure } from "./figures/sweep.js";
import { trajectoryFigure, type TrajectoryOptions } from "./figures/trajectory.js";
import { errorTrees } from "./figures/trees.js";
import { workAndPrecision } from "./figures/work.js";
import { type ReportOptions, sceneOf } from "./subject.js";
import { figureAsSvg } from "./svg.js";

/** In the order of a page. Each gives nothing for methods that it does not apply to. */
export const FIGURES = {
  stability: stabilityRegions,
  amplification: amplifications,
  locus: boundaryLoci,
  wavenumber: modifiedWavenumbers,
  smoothing: smoothingSymbols,
  convergence,
  work: workAndPrecision,
  energy: energyErrors,
  "order-star": orderStars,
  trees: errorTrees,
};

export interface PlotOptions extends ReportOptions {
  /** Default: the first that applies. */
  readonly figure?:
    | "stability"
    | "amplification"
    | "locus"
    | "wavenumber"
    | "smoothing"
    | "convergence"
    | "work"
    | "energy"
    | "order-star"
    | "trees";
}

const asFile = (figure: Figure) => `${MARKUP_MARK}\n${figureAsSvg(figure)}\n`;

/** One figure of methods, as SVG. */
export function plot(methods: readonly MethodLike[], options: PlotOptions = {}): string {
  const { figure } = options;
  if (figure !== undefined && !Object.hasOwn(FIGURES, figure))
    throw new InputError(`${quoted(figure)} is not a figure; choose ${listed(Object.keys(FIGURES), "or")}`);
  const scene = sceneOf(methods, options);
  const names = listed(scene.subjects.map(({ name }) => name));
  for (const draw of figure ? [FIGURES[figure]] : Object.values(FIGURES)) {
    const figures = draw(scene);
    if (figures.length === 1) return asFile(figures[0]);
    if (figures.length > 1 && (figure || draw === amplifications))
      throw new InputError(
        `the figure ${quoted(figures[0].title)} is of one method at a time; \`report\` shows several`,
      );
  }
  throw new InputError(
    scene.omissions[0] ?? (figure ? `the figure ${figure} does not apply to ${names}` : `no one figure shows ${names}`),
  );
}

export type Plottable =
  | SolveResult
  | SweepResult
  | GridResult
  | MatrixResult
  | SpectrumResult
  | MatrixAnalysis
  | VerifyResult
  | GridVerification
  | KernelVerification
  | readonly SweepRow[];

/** What a call has returned, as SVG. A solution in time shows its samples. */
export function plotResult(result: Plottable, options: TrajectoryOptions = {}): string {
  if ("length" in result) return asFile(sweepFigure(result));
  if ("passed" in result) return asFile(verificationFigure(result));
  if ("runs" in result) return asFile(runsFigure(result, options));
  if ("values" in result) return asFile(spectrumFigure(result));
  if ("bandwidth" in result) return asFile(discFigure(result));
  if ("axes" in result) return asFile(fieldFigure(result));
  return asFile("events" in result ? trajectoryFigure(result, options) : vectorFigure(result));
}
