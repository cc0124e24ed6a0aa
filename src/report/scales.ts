// Axes, their ticks, and the levels of a map.
import type * as Plot from "@observablehq/plot";
import { range } from "../common/arrays.js";
import { oneLine, shortened } from "../common/words.js";
import { extent, type Axis } from "./figure.js";

const powerOfTen = (power: number) => `10${`${power}`.replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻")}`;

export function tickText(value: number): string {
  const size = Math.abs(value);
  const [digits, power] = value.toExponential(8).split("e").map(Number);
  const raised = powerOfTen(power);
  const text =
    size === 0 || (size >= 1e-3 && size < 1e5)
      ? `${Number(value.toPrecision(9))}`
      : digits === 1
        ? raised
        : `${digits}·${raised}`;
  return text.replace("-", "−");
}

export function scaleFor({ label, isLog, domain, names }: Axis, values: readonly number[]): Plot.ScaleOptions {
  const common = { label: plain(label), labelAnchor: "center", labelArrow: "none", grid: true } as const;
  if (names)
    return {
      ...common,
      domain: [names.length - 0.5, -0.5],
      ticks: range(0, names.length),
      tickFormat: (k: number) => names[k],
    };
  if (!isLog) {
    const [low, high] = extent(values);
    const room = high - low > 1e-9 * Math.abs(high) ? 0 : Math.abs(high) / 10 || 1;
    return {
      ...common,
      domain: domain ?? [low - room, high + room],
      inset: domain ? 0 : 8,
      ticks: 6,
      tickFormat: tickText,
    };
  }
  const [low, high] = extent((domain ?? values).map(Math.log10));
  const first = Math.floor(low);
  const last = Math.max(first + 1, Math.ceil(high));
  const ticks = range(first, last + 1).filter((power) => power % Math.ceil((last - first) / 7) === 0);
  return {
    ...common,
    type: "log",
    inset: 6,
    domain: [10 ** first, 10 ** last],
    ticks: ticks.map((power) => Number(`1e${power}`)),
    tickFormat: (value: number) => powerOfTen(Math.round(Math.log10(value))),
  };
}

/** Round levels, from the one below the least value to the one above the greatest. */
export function levelsFor(values: readonly number[]): number[] {
  const [low, high] = extent(values);
  const least = (Math.max(high - low, 1e-7 * Math.abs(high)) || 1) / (MOST_BANDS - 2);
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(least))).find((size) => size >= least)!;
  const first = Math.floor(low / step);
  return range(first, Math.max(first + 1, Math.ceil(high / step)) + 1).map((k) => k * step);
}

const MOST_BANDS = 14;

export const plain = (text: string) => shortened(oneLine(text), 68);
