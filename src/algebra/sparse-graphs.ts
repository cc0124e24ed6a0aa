// Graph algorithms on the patterns of sparse matrices. A pattern lists the columns of each row.
import { maximum, range, sortedBy, tabulate } from "../common/arrays.js";

export type Adjacency = readonly (readonly number[])[];

/** Gives `row` a column by shifting other rows along a path. If none exists, returns the rows that were tried. */
export function augment(
  columnsOf: (row: number) => readonly number[],
  rowOfColumn: number[],
  row: number,
): number[] | undefined {
  const cameFrom = new Map<number, { row: number; column: number } | undefined>([[row, undefined]]);
  for (const current of cameFrom.keys()) {
    const columns = columnsOf(current);
    const free = columns.find((column) => rowOfColumn[column] < 0);
    if (free !== undefined) {
      for (
        let link: ReturnType<typeof cameFrom.get> = { row: current, column: free };
        link;
        link = cameFrom.get(link.row)
      )
        rowOfColumn[link.column] = link.row;
      return undefined;
    }
    for (const column of columns)
      if (!cameFrom.has(rowOfColumn[column])) cameFrom.set(rowOfColumn[column], { row: current, column });
  }
  return [...cameFrom.keys()];
}

/** A row for each column such that the entry is there, keeping to the diagonal where it can. −1 where there is none. */
export function transversal(pattern: Adjacency): number[] {
  const rowOfColumn = pattern.map((columns, i) => (columns.includes(i) ? i : -1));
  for (const row of range(0, pattern.length).filter((i) => rowOfColumn[i] < 0))
    augment((i) => pattern[i], rowOfColumn, row);
  return rowOfColumn;
}

/** The pattern of A + Aᵀ, without the diagonal. */
export function symmetrised(pattern: Adjacency): Set<number>[] {
  const neighbours = pattern.map(() => new Set<number>());
  pattern.forEach((columns, i) => {
    for (const j of columns.filter((column) => column !== i)) {
      neighbours[i].add(j);
      neighbours[j].add(i);
    }
  });
  return neighbours;
}

/** Cuthill and McKee's order, or the given one if that is as narrow. */
export function narrowOrder(pattern: Adjacency): { order: number[]; bandwidth: number } {
  const neighbours = symmetrised(pattern);
  const byDegree = (nodes: Iterable<number>) => sortedBy([...nodes], (node) => neighbours[node].size);
  function levelsFrom(start: number): number[] {
    const visited = new Set([start]);
    for (const node of visited) for (const next of byDegree(neighbours[node])) visited.add(next);
    return [...visited];
  }
  const placed = new Set<number>();
  for (const start of byDegree(neighbours.keys())) {
    // The far end of one sweep is a good start for the next.
    if (!placed.has(start)) for (const node of levelsFrom(levelsFrom(start).at(-1)!)) placed.add(node);
  }
  const candidates = [range(0, pattern.length), [...placed].reverse()].map((order) => {
    const positions = new Map(order.map((node, position) => [node, position]));
    const reach = (node: number) =>
      maximum(
        [...neighbours[node]].map((other) => positions.get(other)! - positions.get(node)!),
        0,
      );
    return { order, bandwidth: maximum(order.map(reach)) };
  });
  return sortedBy(candidates, ({ bandwidth }) => bandwidth)[0];
}

/** Eliminates the node with the fewest neighbours each time. `work` counts the multiplications of the LU. */
export function minimumDegreeOrder(pattern: Adjacency): { order: number[]; work: number } {
  const neighbours = symmetrised(pattern);
  const byDegree = tabulate(pattern.length, () => new Set<number>());
  neighbours.forEach(({ size }, node) => byDegree[size].add(node));
  const order: number[] = [];
  let work = 0;
  for (let degree = 0; order.length < pattern.length; degree = Math.max(0, degree - 1)) {
    while (byDegree[degree].size === 0) degree++;
    // What is left is dense, and its order does not matter.
    if (degree === pattern.length - order.length - 1)
      return { order: [...order, ...byDegree[degree]], work: work + degree ** 3 / 3 + degree };
    const [node] = byDegree[degree];
    byDegree[degree].delete(node);
    order.push(node);
    work += degree * (degree + 1);
    for (const other of neighbours[node]) {
      byDegree[neighbours[other].size].delete(other);
      neighbours[other].delete(node);
      for (const third of neighbours[node]) if (third !== other) neighbours[other].add(third);
      byDegree[neighbours[other].size].add(other);
    }
  }
  return { order, work };
}
