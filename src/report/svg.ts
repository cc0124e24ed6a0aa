// Draws a figure with Observable Plot, as an SVG that stands alone.
import type * as Plot from "@observablehq/plot";
import type * as Linkedom from "linkedom";
import { maximum, tabulate } from "../common/arrays.js";
import { lazyPackage } from "../common/lazy.js";
import { oneLine, shortened } from "../common/words.js";
import { evenly, extent, type Curve, type Figure, type Pair, type Samples } from "./figure.js";
import { levelsFor, plain, scaleFor, tickText } from "./scales.js";

const plot = lazyPackage<typeof Plot>("@observablehq/plot");
const linkedom = lazyPackage<typeof Linkedom>("linkedom");

/** Okabe and Ito's colours, which most colour-blind readers can tell apart, and two more. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255", "#999933"];
const SYMBOLS = ["circle", "square", "triangle", "diamond", "cross", "star", "wye"] as const;
const GUIDE = "#777777";

const WIDTH = 520;
const MARGIN = { left: 62, right: 22, bottom: 44, bar: 96 };
const LINE = 18;
/** There is no font to measure, so this stands for a letter's width. */
const LETTER = 6.6;
const colourOf = ({ colour }: Pick<Curve, "colour">) =>
  colour === undefined ? GUIDE : PALETTE[colour % PALETTE.length];
/** Once the colours have all been used, they come again with other strokes. */
const dashesOf = ({ colour = 0, style }: Pick<Curve, "colour" | "style">) =>
  style === "dashed" ? "5,4" : [undefined, "2,2", "7,2,2,2"][Math.floor(colour / PALETTE.length) % 3];

/** Plot takes each value for the middle of a cell. */
function gridOf({ x, y, width, values }: Samples) {
  const height = values.length / width;
  const [dx, dy] = [(x[1] - x[0]) / (width - 1) / 2, (y[1] - y[0]) / (height - 1) / 2];
  return {
    width,
    height,
    x1: x[0] - dx,
    x2: x[1] + dx,
    y1: y[0] - dy,
    y2: y[1] + dy,
    clip: true,
    interpolate: "none" as const,
  };
}

function marksOf(curve: Curve, { x, y }: Figure): Plot.Markish[] {
  const { style = "line", colour = 0 } = curve;
  const isDrawn = ([a, b]: Pair) => Number.isFinite(a + b) && !(x?.isLog && a <= 0) && !(y?.isLog && b <= 0);
  const points = curve.points.map((point) => (isDrawn(point) ? point : [NaN, NaN]));
  const [ink, clip] = [colourOf(curve), x !== undefined];
  const line = {
    stroke: ink,
    strokeWidth: style === "dashed" ? 1.1 : 1.7,
    strokeDasharray: dashesOf(curve),
    clip,
  };
  const dot = {
    fill: style === "rings" ? "white" : ink,
    stroke: style === "rings" ? ink : "none",
    r: points.length > 150 ? 1.5 : 3,
    clip,
  };
  return [
    style === "dots" || style === "rings" ? null : plot().line(points, line),
    style === "line" || style === "dashed"
      ? null
      : plot().dot(points, { ...dot, ...(style === "marked" && { symbol: SYMBOLS[colour % SYMBOLS.length] }) }),
  ];
}

/** The entries in rows, each with its place. */
function legendOf({ curves = [], regions = [] }: Figure) {
  let [left, row] = [MARGIN.left, 0];
  return [...regions, ...curves].flatMap((entry) => {
    if (entry.label === undefined) return [];
    const label = plain(entry.label);
    const length = 36 + LETTER * label.length;
    if (left + length > WIDTH && left > MARGIN.left) [left, row] = [MARGIN.left, row + 1];
    left += length;
    return {
      label,
      left: left - length,
      top: 13 + LINE * row,
      ink: colourOf(entry),
      dashes: dashesOf(entry) ?? "none",
      style: "samples" in entry ? "region" : (entry.style ?? "line"),
    };
  });
}

/** What is used here of a document's elements. */
interface Element {
  textContent: string;
  readonly outerHTML: string;
  setAttribute(name: string, value: string): void;
  appendChild(child: Element): void;
  querySelector(selector: string): { remove(): void } | null;
}

/** `id` keeps its clip paths apart from those of other figures on a page. */
export function figureAsSvg(figure: Figure, id = "figure"): string {
  const { x, y, curves = [], regions = [], map, texts = [] } = figure;
  const { document } = linkedom().parseHTML("<html></html>") as unknown as {
    document: { createElementNS(space: string, name: string): Element };
  };
  const legend = legendOf(figure);
  const levels = map ? levelsFor(map.samples.values) : [];
  const bands = levels.slice(0, -1);
  const shade = plot().scale({
    color: { type: "linear", scheme: "viridis", domain: [0, Math.max(1, bands.length - 1)] },
  });

  const points = [...curves.flatMap((curve) => curve.points), ...texts.map(({ at }) => at)];
  const [across, up] = [0, 1].map((k) => points.map((point) => point[k]));
  const [wide, high] = [x?.domain ?? extent(across), y?.domain ?? extent(up)].map(([low, top]) => top - low);
  const longestTick = maximum(
    (y?.names ?? (y?.isLog ? [] : (y?.domain ?? extent(up)).map((end) => tickText(Number(end.toPrecision(2)))))).map(
      ({ length }) => length,
    ),
    0,
  );
  const [marginLeft, marginRight] = [
    x ? Math.max(MARGIN.left, Math.ceil((y?.names ? 10 : 36) + LETTER * longestTick)) : 44,
    map ? MARGIN.bar : x ? MARGIN.right : 44,
  ];
  const marginTop = (legend.at(-1)?.top ?? 0) + 16 + (figure.remark ? LINE : 0);
  const marginBottom = x ? MARGIN.bottom : 16;
  const innerHeight = Math.round(
    figure.isPlane ? ((WIDTH - marginLeft - marginRight) * high) / wide : x ? 290 : 13 * high,
  );
  const svg = plot().plot({
    ...({ document } as object),
    ...{
      width: WIDTH,
      height: innerHeight + marginTop + marginBottom,
      marginLeft,
      marginRight,
      marginTop,
      marginBottom,
    },
    x: x ? scaleFor(x, across) : { axis: null },
    y: y ? scaleFor(y, up) : { axis: null },
    color: { type: "identity" },
    marks: [
      map &&
        plot().contour(map.samples.values, {
          ...gridOf(map.samples),
          value: plot().identity,
          thresholds: bands,
          fill: ({ value }: { value: number }) => shade.apply(bands.indexOf(value)) as string,
        }),
      x?.label.startsWith("Re ") && !map
        ? [plot().ruleX([0], { stroke: GUIDE, clip: true }), plot().ruleY([0], { stroke: GUIDE, clip: true })]
        : null,
      regions.map((region) =>
        plot().contour(region.samples.values, {
          ...gridOf(region.samples),
          value: plot().identity,
          thresholds: [0],
          fill: colourOf(region),
          fillOpacity: 0.3 / (regions.length + 1),
          stroke: colourOf(region),
          strokeWidth: 1.5,
          strokeDasharray: dashesOf(region),
        }),
      ),
      curves.map((curve) => marksOf(curve, figure)),
      plot().text(
        texts.map(({ at }) => at),
        { text: texts.map(({ text }) => text), fontSize: 11 },
      ),
      x && plot().frame(),
    ],
  }) as unknown as Element;

  const add = (name: string, attributes: Record<string, string | number>, text = "") => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, `${value}`);
    element.textContent = text;
    svg.appendChild(element);
  };
  const write = (left: number, middle: number, text: string) =>
    add("text", { x: left, y: middle + 4, "text-anchor": "start" }, text);
  for (const { label, left, top, ink, dashes, style } of legend) {
    if (style === "region")
      add("rect", {
        x: left,
        y: top - 6,
        width: 18,
        height: 12,
        fill: ink,
        "fill-opacity": 0.14,
        stroke: ink,
        "stroke-dasharray": dashes,
      });
    else if (style === "dots") add("circle", { cx: left + 9, cy: top, r: 3, fill: ink });
    else
      add("path", {
        d: `M${left},${top}h18`,
        stroke: ink,
        "stroke-width": 2,
        "stroke-dasharray": dashes,
      });
    write(left + 23, top, label);
  }
  if (figure.remark) write(marginLeft, marginTop - 12, plain(figure.remark));
  if (map) {
    const [left, tops] = [WIDTH - MARGIN.bar + 14, evenly([marginTop + innerHeight, marginTop + LINE], levels.length)];
    tabulate(bands.length, (k) =>
      add("rect", {
        x: left,
        y: tops[k + 1],
        width: 14,
        height: tops[k] - tops[k + 1],
        fill: shade.apply(k) as string,
      }),
    );
    levels.forEach(
      (level, k) =>
        k % Math.ceil((14 * levels.length) / innerHeight) === 0 && write(left + 19, tops[k], tickText(level)),
    );
    write(left, marginTop, shortened(oneLine(map.label), 13));
  }
  add("title", {}, oneLine(figure.title));
  svg.querySelector("style")?.remove();
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    role: "img",
    color: "#111111",
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": "12",
    style: "background: white",
  };
  for (const [key, value] of Object.entries(attributes)) svg.setAttribute(key, value);
  // Plot numbers its clip paths through the whole process, and writes more digits than any printer shows.
  return svg.outerHTML.replace(/<[^>]*>/g, (tag) =>
    tag.replace(/plot-clip-\d+/g, `${id}-clip`).replace(/(\.\d\d)\d+/g, "$1"),
  );
}
