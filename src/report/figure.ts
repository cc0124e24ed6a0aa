// A figure as data. What it shows is computed apart from how it is drawn.
import { maximum, tabulate } from "../common/arrays.js";

export type Pair = readonly [x: number, y: number];

export interface Axis {
  readonly label: string;
  readonly isLog?: boolean;
  /** Default: that of the data. */
  readonly domain?: Pair;
  /** Names for the places 0, 1, 2 and so on. */
  readonly names?: readonly string[];
}

/** A point that is not finite breaks the line. */
export interface Curve {
  readonly label?: string;
  /** A place in the palette. Without one it is grey, for a guide. */
  readonly colour?: number;
  readonly style?: "line" | "dashed" | "dots" | "rings" | "marked";
  readonly points: readonly Pair[];
}

/** Values on an even grid that includes its ends, by rows from the bottom. */
export interface Samples {
  readonly x: Pair;
  readonly y: Pair;
  readonly width: number;
  readonly values: readonly number[];
}

export interface Figure {
  readonly title: string;
  readonly caption?: string;
  /** What the figure cannot be read without. It is printed on it. */
  readonly remark?: string;
  /** Without axes, the figure is a drawing. */
  readonly x?: Axis;
  readonly y?: Axis;
  /** Whether a unit is as long on both axes. */
  readonly isPlane?: boolean;
  readonly curves?: readonly Curve[];
  /** Each is shaded where its values are positive. */
  readonly regions?: readonly { readonly label?: string; readonly colour: number; readonly samples: Samples }[];
  /** Drawn as bands between levels. */
  readonly map?: { readonly label: string; readonly samples: Samples };
  readonly texts?: readonly { readonly at: Pair; readonly text: string }[];
}

export const evenly = ([low, high]: Pair, count: number): number[] =>
  tabulate(count, (k) => (k === count - 1 ? high : low + ((high - low) * k) / (count - 1)));

export function sampled(
  x: Pair,
  y: Pair,
  width: number,
  height: number,
  valueAt: (x: number, y: number) => number,
): Samples {
  const xs = evenly(x, width);
  return { x, y, width, values: evenly(y, height).flatMap((second) => xs.map((first) => valueAt(first, second))) };
}

/** The least and the greatest of those that are finite. */
export function extent(values: readonly number[]): Pair {
  const finite = values.filter(Number.isFinite);
  return finite.length === 0 ? [0, 0] : [-maximum(finite.map((value) => -value)), maximum(finite)];
}

/** Past this ratio of its sides, a window is not kept square in its units. */
const MOST_OBLONG = 5;

/** Axes for a part of the complex plane that holds these points. */
export function planeAround(
  points: readonly Pair[],
  name = "z",
): Required<Pick<Figure, "isPlane">> & Record<"x" | "y", Axis & { domain: Pair }> {
  const extents = [0, 1].map((k) => extent(points.map((point) => point[k])));
  const [wide, high] = extents.map(([low, top]) => top - low);
  const longest = Math.max(wide, high) || Math.abs(extents[0][0]) || 1;
  const isPlane = high === 0 || wide <= MOST_OBLONG * high;
  const sides = isPlane ? [Math.max(wide, 0.9 * longest), Math.max(high, 0.5 * longest)] : [wide, 1.5 * high];
  const [x, y] = extents.map(([low, top], k): Pair => [
    (low + top) / 2 - 0.56 * sides[k],
    (low + top) / 2 + 0.56 * sides[k],
  ]);
  return { isPlane, x: { label: `Re ${name}`, domain: x }, y: { label: `Im ${name}`, domain: y } };
}

/** The same for a window that the user has chosen. */
export function planeIn([left, right, bottom, top]: readonly number[]): ReturnType<typeof planeAround> {
  const ratio = (right - left) / (top - bottom);
  return {
    isPlane: ratio < MOST_OBLONG && ratio > 0.4,
    x: { label: "Re z", domain: [left, right] },
    y: { label: "Im z", domain: [bottom, top] },
  };
}

export const brief = (value: number): string => `${Number(value.toPrecision(3))}`;

export const REGION_SAMPLES = 220;
/** A little more than the window, so that a region that runs out of it shows no edge there. */
export const beyond = ([low, high]: Pair): Pair => [low - (high - low) / 100, high + (high - low) / 100];
