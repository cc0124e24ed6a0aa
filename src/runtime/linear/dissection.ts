// George's nested dissection, from the pattern alone: a level of a breadth-first search cuts the graph in two, and is
// eliminated after both halves.
import { matrixSum, type SparseMatrix } from "./sparse.js";

const SMALLEST_PART = 8;

export interface Dissection {
  readonly order: Int32Array;
  /** Estimates of the entries of L and U, and of the multiplications that they take. */
  readonly fill: number;
  readonly work: number;
}

export function dissect(matrix: SparseMatrix): Dissection {
  const { starts, columns, height: size } = matrixSum(1, matrix, 1, matrix.transposed());
  const order = new Int32Array(size).map((_, i) => i);
  const [levels, visitedIn, partOf, queue] = [0, 1, 2, 3].map(() => new Int32Array(size));
  let [fill, work, searches] = [0, 0, 0];

  /** Lists in `queue`, from `first` on, the nodes of the root's part that it reaches. Returns where they end. */
  function search(root: number, first: number): number {
    let end = first;
    queue[end++] = root;
    visitedIn[root] = ++searches;
    levels[root] = 0;
    for (let next = first; next < end; next++) {
      const node = queue[next];
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        const other = columns[k];
        if (partOf[other] !== partOf[root] || visitedIn[other] === searches) continue;
        visitedIn[other] = searches;
        levels[other] = levels[node] + 1;
        queue[end++] = other;
      }
    }
    return end;
  }

  /** Counts the cost of eliminating `count` nodes together, which border on the nodes outside their part. */
  function charge(first: number, end: number, count: number): void {
    let border = 0;
    searches++;
    for (const node of order.subarray(first, end)) {
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        if (partOf[columns[k]] !== partOf[node] && visitedIn[columns[k]] !== searches) border++;
        visitedIn[columns[k]] = searches;
      }
    }
    fill += count * (count + 2 * border);
    work += ((count + border) ** 3 - border ** 3) / 3;
  }

  const pending = [[0, size]];
  for (let parts = 0; pending.length > 0;) {
    const [first, end] = pending.pop()!;
    const nodes = order.subarray(first, end);
    parts++;
    for (const node of nodes) partOf[node] = parts;
    if (nodes.length <= SMALLEST_PART) {
      charge(first, end, nodes.length);
      continue;
    }
    const before = searches;
    const pieces = [first];
    for (const node of nodes) if (visitedIn[node] <= before) pieces.push(search(node, pieces[pieces.length - 1]));
    // The far end of one search is a good root for the next.
    if (pieces.length === 2) search(queue[end - 1], first);
    nodes.set(queue.subarray(first, end));
    if (pieces.length > 2) {
      for (let k = 1; k < pieces.length; k++) pending.push([pieces[k - 1], pieces[k]]);
      continue;
    }
    const middle = Math.max(1, Math.min(levels[nodes[nodes.length >> 1]], levels[nodes[nodes.length - 1]] - 1));
    const low = first + nodes.findIndex((node) => levels[node] === middle);
    let high = low;
    while (high < end && levels[order[high]] === middle) high++;
    charge(first, end, high - low);
    order.copyWithin(low, high, end);
    order.set(queue.subarray(low, high), end - (high - low));
    pending.push([first, low], [low, end - (high - low)]);
  }
  return { order, fill, work };
}
