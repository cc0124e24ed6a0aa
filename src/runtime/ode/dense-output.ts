import { allFinite, ensureDerivative, Point, takeStep, type Kernel } from "./kernel.js";

/** The solution inside the step that it covers. */
export interface DenseOutput {
  cover(from: Point, to: Point): void;
  /** Fills `at.y` for the time `at.t`. */
  evaluate(at: Point): void;
}

/** For a kernel whose interpolant is as good as its steps. */
export class OwnOutput implements DenseOutput {
  private readonly kernel: Kernel;
  private from: Point;
  private to: Point;

  constructor(kernel: Kernel) {
    this.kernel = kernel;
    this.from = this.to = new Point(0);
  }

  cover(from: Point, to: Point): void {
    this.from = from;
    this.to = to;
  }

  evaluate(at: Point): void {
    const { from, to } = this;
    if (at.t === from.t || at.t === to.t) at.y.set(at.t === to.t ? to.y : from.y);
    else this.kernel.interpolate!(from, to, at);
  }
}

/**
 * The solution inside a step, to the method's own order. It is the Hermite polynomial through the ends and through
 * inner points that the method itself steps to, so it serves any method, and costs nothing until it is asked.
 */
export class HermiteOutput implements DenseOutput {
  private readonly kernel: Kernel;
  private readonly inner: Point;
  private readonly unusedError: Float64Array;
  /** As fractions of the step. Each stands twice: for the value and for the slope. */
  private readonly nodes: Float64Array;
  /** Newton's divided differences, a row for each node. */
  private readonly table: Float64Array[];
  /** The rows in use, or zero if the table belongs to an earlier step. */
  private rows = 0;
  private from: Point;
  private to: Point;

  constructor(kernel: Kernel, size: number, order: number) {
    this.kernel = kernel;
    this.inner = this.from = this.to = new Point(size);
    this.unusedError = new Float64Array(size);
    this.nodes = new Float64Array(2 * Math.max(2, Math.ceil((order + 1) / 2)));
    this.table = Array.from(this.nodes, () => new Float64Array(size));
  }

  cover(from: Point, to: Point): void {
    this.from = from;
    this.to = to;
    this.rows = 0;
  }

  evaluate(at: Point): void {
    const { from, to, nodes, table } = this;
    const { y } = at;
    if (at.t === from.t || at.t === to.t) return y.set(at.t === to.t ? to.y : from.y);
    if (this.rows === 0) this.build();
    const theta = (at.t - from.t) / (to.t - from.t);
    for (let i = 0; i < y.length; i++) y[i] = 0;
    for (let k = this.rows - 1; k >= 0; k--) {
      const row = table[k];
      const distance = theta - nodes[k];
      for (let i = 0; i < y.length; i++) y[i] = row[i] + distance * y[i];
    }
  }

  private build(): void {
    const { kernel, from, to, inner, nodes, table } = this;
    const h = to.t - from.t;
    this.addNode(from);
    this.addNode(to);
    // In a step of a few rounding errors, inner times would coincide.
    const intervals = Math.abs(h) > 1e4 * Number.EPSILON * Math.abs(to.t) + 1e-280 ? nodes.length / 2 - 1 : 1;
    for (let j = 1; j < intervals; j++) {
      inner.t = from.t + (h * (1 - Math.cos((Math.PI * j) / intervals))) / 2;
      if (takeStep(kernel, from, inner, this.unusedError)) this.addNode(inner);
    }
    for (let level = 1; level < this.rows; level++) {
      for (let k = this.rows - 1; k >= level; k--) {
        if (level === 1 && k % 2 === 1) continue; // The slope is already there.
        const row = table[k];
        const above = table[level === 1 ? k - 2 : k - 1];
        const scale = 1 / (nodes[k] - nodes[k - level]);
        for (let i = 0; i < row.length; i++) row[i] = (row[i] - above[i]) * scale;
      }
    }
  }

  private addNode(point: Point): void {
    const { from, to, rows } = this;
    const h = to.t - from.t;
    ensureDerivative(this.kernel, point);
    const usable = allFinite(point.dy);
    if (!usable && point === this.inner) return;
    this.nodes[rows] = this.nodes[rows + 1] = (point.t - from.t) / h;
    this.table[rows].set(point.y);
    const slope = this.table[rows + 1];
    // A fixed step can end where the right-hand side is singular. The secant stands in for the slope there.
    for (let i = 0; i < slope.length; i++) slope[i] = usable ? h * point.dy[i] : to.y[i] - from.y[i];
    this.rows += 2;
  }
}
