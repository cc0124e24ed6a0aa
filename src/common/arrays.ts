export function tabulate<T>(length: number, element: (index: number) => T): T[] {
  const result: T[] = [];
  for (let index = 0; index < length; index++) result.push(element(index));
  return result;
}

/** The integers from `start` up to, and without, `end`. */
export function range(start: number, end: number): number[] {
  return tabulate(end - start, (offset) => start + offset);
}

/** Unlike `Math.max(...values)`, safe for any length. */
export function maximum(values: Iterable<number>, least = -Infinity): number {
  let largest = least;
  for (const value of values) if (value > largest) largest = value;
  return largest;
}

export function total(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

/** A sorted copy, least key first. Each key is computed once, and ties keep their order. */
export function sortedBy<T>(items: readonly T[], key: (item: T) => number): T[] {
  return items
    .map((item) => ({ item, key: key(item) }))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({ item }) => item);
}
