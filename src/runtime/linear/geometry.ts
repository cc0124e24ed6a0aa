/** Where the unknowns of a matrix lie on a grid. */
export interface Geometry {
  readonly dimension: number;
  /** For each axis, the index of each unknown along it. */
  readonly indices: readonly Int32Array[];
  readonly fields: Uint8Array;
  /** For each axis, its nodes if it is periodic, and otherwise 0. */
  readonly periods: readonly number[];
}

/** How many nodes one unknown lies beyond another along an axis, the short way round. */
export function stepBetween({ indices, periods }: Geometry, axis: number, from: number, to: number): number {
  const step = indices[axis][to] - indices[axis][from];
  const period = periods[axis];
  return period > 2 && 2 * Math.abs(step) > period ? step - Math.sign(step) * period : step;
}

/**
 * The colour of a node, given its indices. With a `width` of 0 there are two, red for an even sum. Otherwise nodes
 * have the same colour if their indices agree modulo the width, and the red ones still come first.
 */
export function colourOf(width: number, i: number, j: number, k: number): number {
  if (width === 0) return (i + j + k) & 1;
  const [a, b, c] = [i % width, j % width, k % width];
  return ((a + b + c) & 1) * width ** 3 + a + width * (b + width * c);
}

/** The positions in order of their keys, and where each group of equal keys starts. */
export function groupedBy(keys: Int32Array): { order: Int32Array; starts: number[] } {
  const counts = new Int32Array(keys.reduce((most, key) => Math.max(most, key), 0) + 2);
  for (let n = 0; n < keys.length; n++) counts[keys[n] + 1]++;
  for (let key = 1; key < counts.length; key++) counts[key] += counts[key - 1];
  const starts = Array.from(counts.filter((start, key) => start !== counts[key - 1]));
  const order = new Int32Array(keys.length);
  for (let n = 0; n < keys.length; n++) order[counts[keys[n]]++] = n;
  return { order, starts };
}
