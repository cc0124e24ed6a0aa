import { InputError } from "../../common/errors.js";
import type { MatrixAnalysis } from "../../domains/matrix/analyze.js";
import type { SpectrumResult } from "../../domains/matrix/spectrum.js";
import { evenly, extent, planeAround, type Figure, type Pair } from "../figure.js";

export function spectrumFigure({ values, pseudospectrum }: SpectrumResult): Figure {
  const points = values.map((value): Pair => (typeof value === "number" ? [value, 0] : [value[0], value[1]]));
  if (pseudospectrum) {
    const [x, y] = [pseudospectrum.re, pseudospectrum.im].map(extent);
    const logarithms = pseudospectrum.leastSingularValues.flat().map((value) => Math.log10(value));
    const least = Math.max(extent(logarithms)[0], extent(logarithms)[1] - 16);
    const ratio = (x[1] - x[0]) / (y[1] - y[0]);
    return {
      title: "Pseudospectrum",
      isPlane: ratio > 0.6 && ratio < 4,
      x: { label: "Re z", domain: x },
      y: { label: "Im z", domain: y },
      map: {
        label: "log₁₀ ε",
        samples: { x, y, width: pseudospectrum.re.length, values: logarithms.map((value) => Math.max(value, least)) },
      },
      curves: [{ colour: 1, style: "dots", points }],
    };
  }
  if (typeof values[0] !== "number")
    return { title: "Eigenvalues", ...planeAround(points, "λ"), curves: [{ colour: 0, style: "dots", points }] };
  const [low, high] = extent(points.map(([value]) => value));
  const curves = [{ colour: 0, style: "dots", points: points.map(([value], k): Pair => [k + 1, value]) }] as const;
  return {
    title: "Spectrum",
    x: { label: "place, ascending" },
    y: { label: "value", isLog: low > 0 && high > 1e3 * low },
    curves,
  };
}

const MOST_DISCS = 300;

export function discFigure({ discs }: MatrixAnalysis): Figure {
  if (!discs) throw new InputError("Gershgorin's discs are drawn for a square matrix of at most 10,000 rows");
  const distinct = [...new Map(discs.map((disc) => [`${disc.centre} ${disc.radius}`, disc])).values()];
  const shown = distinct.sort((a, b) => b.radius - a.radius).slice(0, MOST_DISCS);
  const points = shown.flatMap(({ centre, radius }): Pair[] => [
    ...evenly([0, 2 * Math.PI], 73).map((angle): Pair => [centre + radius * Math.cos(angle), radius * Math.sin(angle)]),
    [NaN, NaN],
  ]);
  return {
    title: "Gershgorin's discs",
    ...planeAround(points, "λ"),
    curves: [
      {
        label: shown.length < distinct.length ? `the ${MOST_DISCS} largest discs` : "Gershgorin's discs",
        colour: 0,
        points,
      },
      { colour: 0, style: "dots", points: shown.map(({ centre }) => [centre, 0]) },
    ],
  };
}
