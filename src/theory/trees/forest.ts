// Rooted trees. Each is a smaller tree with one more child grafted on its root, so trees share their parts and
// anything that is a product over children takes one step a tree.

export interface Tree {
  /** Its position in its forest. */
  readonly id: number;
  /** The number of vertices. */
  readonly order: number;
  /** γ: the exact solution's Taylor coefficient for this tree is 1/γ. */
  readonly density: bigint;
  /** σ: the number of its automorphisms. */
  readonly symmetry: bigint;
  /** The tree without its last child, and that child. A single vertex has neither. */
  readonly rest?: Tree;
  readonly child?: Tree;
  /** How many children equal the last. */
  readonly copies: number;
  /** Whether it holds a leaf that stands for the time. */
  readonly hasTime: boolean;
  /** That of its root. Plain trees have 0. */
  readonly colour: number;
}

const vertex = (id: number, hasTime: boolean, colour = 0): Tree => ({
  id,
  order: 1,
  density: 1n,
  symmetry: 1n,
  rest: undefined,
  child: undefined,
  copies: 0,
  hasTime,
  colour,
});

export const LEAF = vertex(0, false);
/** A derivative by t. It can only be a leaf, and it picks up the node c where another leaf picks up the row sum. */
export const TIME_LEAF = vertex(1, true);

export interface ForestOptions {
  readonly withTime?: boolean;
  readonly colours?: 1 | 2;
  /** Whether a root, with the children that it has so far, can take this one. */
  readonly allows?: (rest: Tree, child: Tree) => boolean;
}

/** No more coloured trees of one order are made once there are this many of the order before. */
const MOST_GROWN = 100_000;

/** All trees, enumerated order by order as far as they are asked for. */
export class Forest {
  private readonly options: ForestOptions;
  private readonly byOrder: Tree[][];
  private readonly leaves: readonly Tree[];
  private nextId = 3;

  constructor(options: ForestOptions = {}) {
    const roots = options.colours === 2 ? [LEAF, vertex(2, false, 1)] : [LEAF];
    this.options = options;
    this.byOrder = [[], roots];
    this.leaves = options.withTime ? [LEAF, TIME_LEAF, ...roots.slice(1)] : roots;
  }

  withTime(): Forest {
    return new Forest({ ...this.options, withTime: true });
  }

  /** The trees of at most this order, or Infinity if they are too many to make. */
  count(order: number): number {
    if (this.options.colours !== 2) return countTrees(order);
    if (order < 1) return 0;
    const lower = this.count(order - 1);
    return lower === Infinity || this.ofOrder(order - 1).length > MOST_GROWN
      ? Infinity
      : lower + this.ofOrder(order).length;
  }

  /** The bushy tree comes first and the tall one last, as in the textbooks. */
  ofOrder(order: number): readonly Tree[] {
    while (this.byOrder.length <= order) this.byOrder.push(this.grow(this.byOrder.length));
    return this.byOrder[order];
  }

  upTo(order: number): Tree[] {
    this.ofOrder(order);
    return this.byOrder.slice(1, order + 1).flat();
  }

  private grow(order: number): Tree[] {
    const { allows } = this.options;
    const trees: Tree[] = [];
    for (let childOrder = 1; childOrder < order; childOrder++) {
      for (const child of childOrder === 1 ? this.leaves : this.byOrder[childOrder]) {
        // Children stand in order of id, which makes each tree unique. Each list is sorted by last child.
        for (const rest of this.byOrder[order - childOrder]) {
          if (rest.child && rest.child.id > child.id) break;
          if (allows && !child.hasTime && !allows(rest, child)) continue;
          const copies = rest.child === child ? rest.copies + 1 : 1;
          trees.push({
            id: this.nextId++,
            order,
            density: (rest.density / BigInt(rest.order)) * child.density * BigInt(order),
            symmetry: rest.symmetry * child.symmetry * BigInt(copies),
            rest,
            child,
            copies,
            hasTime: rest.hasTime || child.hasTime,
            colour: rest.colour,
          });
        }
      }
    }
    return trees;
  }
}

/** The plain trees, shared because they are the same for every method. */
export const forest = new Forest();

export function childrenOf(tree: Tree): Tree[] {
  return tree.rest && tree.child ? [...childrenOf(tree.rest), tree.child] : [];
}

/** Butcher's brackets: [τ,[τ]] is a root with a leaf and a stalk. Colour 1 has a prime. */
export function formatTree(tree: Tree): string {
  const own = tree.order > 1 ? `[${childrenOf(tree).map(formatTree).join(",")}]` : tree.hasTime ? "t" : "τ";
  return own + "'".repeat(tree.colour);
}

/** The number of trees of at most this order, without making them. */
export function countTrees(order: number): number {
  if (order > 600) return Infinity;
  const counts = [0, 1];
  const divisorSums = [0];
  for (let n = 1; n < order; n++) {
    divisorSums[n] = counts.reduce((sum, count, d) => (d > 0 && n % d === 0 ? sum + d * count : sum), 0);
    counts[n + 1] = divisorSums.reduce((sum, term, k) => (k > 0 ? sum + term * counts[n + 1 - k] : sum), 0) / n;
  }
  return counts.slice(0, order + 1).reduce((sum, count) => sum + count, 0);
}

/** A root with only leaves: the tree of the quadrature condition. It needs no enumeration, so has no id. */
export function bushyTree(order: number): Tree {
  if (order === 1) return LEAF;
  const rest = bushyTree(order - 1);
  const symmetry = rest.symmetry * BigInt(order - 1);
  return {
    id: -1,
    order,
    density: BigInt(order),
    symmetry,
    rest,
    child: LEAF,
    copies: order - 1,
    hasTime: false,
    colour: 0,
  };
}

/** A single stalk: the only tree that a linear problem feels. */
export function tallTree(order: number): Tree {
  if (order === 1) return LEAF;
  const child = tallTree(order - 1);
  return {
    id: -1,
    order,
    density: child.density * BigInt(order),
    symmetry: 1n,
    rest: LEAF,
    child,
    copies: 1,
    hasTime: false,
    colour: 0,
  };
}
