// What stencils, steps and sweeps do to a wave exp(iθx).
import { maximum } from "../../common/arrays.js";
import { smoothingSymbolOf } from "../../domains/iteration/smoothing.js";
import { roleOf } from "../../families/index.js";
import { brief, type Curve, evenly, type Figure, type Pair, sampled } from "../figure.js";
import type { Scene } from "../subject.js";

const HALF_TURN: Pair = [0, Math.PI];
const TURN: Pair = [-Math.PI, Math.PI];
const THETA = { label: "θ", domain: HALF_TURN };

const level = (height: number): Curve => ({ style: "dashed", points: HALF_TURN.map((theta) => [theta, height]) });

export function modifiedWavenumbers({ subjects, omissions }: Scene): Figure[] {
  const curves = subjects.flatMap(({ name, colour, analysis }): Curve[] => {
    const rows = analysis?.modifiedWavenumber;
    if (rows === null)
      omissions.push(`The modified wavenumber of ${name}: it is drawn for a derivative along one axis`);
    if (!rows) return [];
    const imaginary: Curve = {
      label: `${name}, imaginary part`,
      colour,
      style: "dashed",
      points: rows.map(([theta, , im]) => [theta, im]),
    };
    return [
      { label: name, colour, points: rows.map(([theta, re]) => [theta, re]) },
      ...(rows.some(([, , im]) => Math.abs(im) > 1e-12) ? [imaginary] : []),
    ];
  });
  const ideal: Curve = { label: "the operator", style: "dashed", points: HALF_TURN.map((theta) => [theta, theta]) };
  const caption =
    "The wavenumber on which the operator does what the stencil does on θ. An imaginary part damps or amplifies.";
  return curves.length > 0
    ? [
        {
          title: "Modified wavenumber",
          caption,
          x: THETA,
          y: { label: "modified wavenumber" },
          curves: [...curves, ideal],
        },
      ]
    : [];
}

export function amplifications({ subjects }: Scene): Figure[] {
  const figure = (title: string, caption: string, curves: Curve[]): Figure[] =>
    curves.length > 0 ? [{ title, caption, x: THETA, y: { label: "|G|" }, curves: [...curves, level(1)] }] : [];
  const onGrid = subjects.flatMap(({ name, colour, analysis }): Curve[] =>
    analysis?.amplification
      ? [{ label: `${name}, step ${brief(analysis.step!)}`, colour, points: analysis.amplification as Pair[] }]
      : [],
  );
  const ofSchemes = subjects.flatMap(({ name, method, analysis }) => {
    const growth = roleOf(method, "scheme")?.growth();
    if (!growth) return [];
    const limit = analysis!.maxStableRatio!;
    const ratios = [0.25, 0.5, 0.75, 1, 1.1].map((share) => share * (limit > 0 && limit < Infinity ? limit : 2));
    const curves = ratios.map((r, colour): Curve => ({
      label: `r = ${brief(r)}`,
      colour,
      points: evenly(HALF_TURN, 129).map((theta) => [theta, growth(r, theta)]),
    }));
    return figure(
      `Amplification by ${name}`,
      `The largest factor by which a step multiplies a wave, with r = ${analysis!.meshRatio}.`,
      curves,
    );
  });
  return [
    ...figure(
      "Amplification",
      "The factor by which a step multiplies a wave, toward the mode that is the first to grow.",
      onGrid,
    ),
    ...ofSchemes,
  ];
}

const highAlongThird = (x: number, y: number) =>
  evenly(TURN, 9).filter((z) => Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) >= Math.PI / 2);

export function smoothingSymbols({ subjects, problem }: Scene): Figure[] {
  if (problem?.kind !== "grid") return [];
  const [first, second, third] = problem.axes.map(({ name }) => `θ${name}`);
  const caption = `The share of a wave that a sweep leaves at its own frequency. A smoother must damp those with an angle past π/2.`;
  const symbols = subjects.flatMap((subject) => {
    const iterative = roleOf(subject.method, "iteration");
    const symbol = iterative && smoothingSymbolOf(iterative.spec, problem);
    return symbol ? { ...subject, symbol } : [];
  });
  if (!second) {
    const curves = symbols.map(({ name, colour, symbol }): Curve => ({
      label: name,
      colour,
      points: evenly(HALF_TURN, 129).map((theta) => [theta, symbol([theta])]),
    }));
    return curves.length > 0 ? [{ title: "Smoothing symbols", caption, x: THETA, y: { label: "|S|" }, curves }] : [];
  }
  const square = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
    [-1, -1],
  ].map(([x, y]): Pair => [(x * Math.PI) / 2, (y * Math.PI) / 2]);
  return symbols.map(({ name, symbol }) => ({
    title: `Smoothing symbol of ${name}`,
    caption,
    isPlane: true,
    x: { label: first, domain: TURN },
    y: { label: second, domain: TURN },
    remark: third && `the worst over the ${third} that make the wave a high one`,
    map: {
      label: "|S|",
      samples: sampled(TURN, TURN, third ? 40 : 64, third ? 40 : 64, (x, y) =>
        third ? maximum(highAlongThird(x, y).map((z) => symbol([x, y, z]))) : symbol([x, y]),
      ),
    },
    curves: [{ colour: 1, style: "dashed", points: square }],
  }));
}
