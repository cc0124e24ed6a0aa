import { exactCoefficient, formatCoefficient } from "../../algebra/coefficient.js";
import { power, sum, type Ring } from "../../algebra/field.js";
import { polynomials } from "../../algebra/polynomial.js";
import { surds } from "../../algebra/surd.js";
import {
  isExplicit,
  stepsOf,
  valuesOf,
  type Multistep,
  type MultistepFamily,
  type PredictorCorrector,
  type Weights,
} from "./method.js";
import { modeOf } from "./predictor-corrector.js";
import { formatCombination } from "../../formats/combination.js";
import { latexNumber } from "../../formats/latex.js";
import { multistepTexts } from "./files.js";
import { RATIOS_REMARK } from "./recurrence.js";
import { headerComment } from "../runge-kutta/tableau-writers.js";

type Style = "text" | "latex";

const MARKS = { text: "#", latex: "%" };

function valueAt(letter: string, back: number, style: Style): string {
  const index = back === 0 ? "n+1" : back === 1 ? "n" : `n-${back - 1}`;
  return style === "text" ? `${letter}[${index}]` : `${letter}_{${index}}`;
}

function equation({ alpha, beta }: Weights<string>, style: Style): string {
  const side = (weights: readonly string[], letter: string) =>
    formatCombination(
      weights.toReversed().map((weight, back) => [weight, valueAt(letter, back, style)]),
      style === "latex" ? latexNumber : undefined,
    );
  return `${side(alpha, "y")} = h ${style === "latex" ? `\\left(${side(beta, "f")}\\right)` : `(${side(beta, "f")})`}`;
}

export function recurrenceIn(style: Style) {
  return (method: Multistep | MultistepFamily, digits?: number): string => {
    const ratios = method.kind === "multistep-family" && method.stepRatios.length > 0 && method.stepRatios.join(", ");
    const remark = ratios ? [`${MARKS[style]} ${RATIOS_REMARK} ${ratios}`] : [];
    return [...headerComment(method, MARKS[style]), ...remark, equation(multistepTexts(method, digits), style)].join(
      "\n",
    );
  };
}

export function pairIn(style: Style) {
  return (pair: PredictorCorrector, digits?: number): string => {
    const [predictor, corrector] = [pair.predictor, pair.corrector].map((method) =>
      equation(multistepTexts(method, digits), style),
    );
    return [
      ...headerComment(pair, MARKS[style]),
      `${MARKS[style]} The predictor and the corrector, in mode ${modeOf(pair)}`,
      predictor + (style === "latex" ? " \\\\" : ""),
      corrector,
    ].join("\n");
  };
}

/** A step back is 1 − ∇. */
function inDifferences<T>(ring: Ring<T>, weights: readonly T[]): readonly T[] {
  const series = polynomials(ring);
  return sum(
    series,
    weights
      .toReversed()
      .map((weight, back) => series.mul([weight], power(series, [ring.one, ring.neg(ring.one)], back))),
  );
}

/** Scaled to σ(1) = 1, which gives the Adams and BDF methods their familiar series. */
export function recurrenceInDifferences(method: Multistep, digits?: number): string {
  const { alpha, beta } = valuesOf(method);
  const back = isExplicit(method) ? 1 : 0;
  const scale =
    alpha.filter((x) => !surds.isZero(x)).length > 2 && !surds.isZero(sum(surds, beta)) ? sum(surds, beta) : surds.one;
  const side = (weights: typeof alpha, value: string) =>
    formatCombination(
      inDifferences(surds, weights).map((x, j) => [
        formatCoefficient(exactCoefficient(surds.div(x, scale)), digits),
        `${["", "∇"][j] ?? `∇^${j} `}${value}`,
      ]),
    );
  const right = side(beta.slice(0, stepsOf(method) + 1 - back), valueAt("f", back, "text"));
  return [...headerComment(method, "#"), `${side(alpha, valueAt("y", 0, "text"))} = h (${right})`].join("\n");
}
