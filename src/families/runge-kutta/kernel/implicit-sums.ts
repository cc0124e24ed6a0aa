// The sums of an implicit Runge-Kutta step, as functions over the runtime's `Stages`.

import { type Coefficient, ZERO_COEFFICIENT } from "../../../algebra/coefficient.js";
import type { Matrix } from "../../../algebra/linear.js";
import { surds } from "../../../algebra/surd.js";
import { type Builder, routine, through } from "../../../ir/builder.js";
import { DOUBLES, type Routine, sumOf, type Value, variable } from "../../../ir/nodes.js";
import { prune } from "../../../ir/passes/prune.js";
import type { NamedConstants } from "../../../kernels/constants.js";
import { ERROR, FROM, intervalOf, POINT, TO } from "../../../kernels/contract.js";
import type { Tableau } from "../../../theory/one-step/tableau.js";
import { unknownName } from "../conditions.js";
import type { Splitting } from "../splitting.js";

const LIST = { element: DOUBLES };
const STAGES = variable("stages", {
  name: "Stages",
  fields: { points: { element: POINT }, rests: LIST, z: LIST, mz: LIST, systems: LIST, corrections: LIST },
});

type Arrays = Readonly<Record<"f" | "g" | "z" | "mz" | "w" | "dz", readonly Value[]>>;

/** What the body of a loop over the components has at hand. `start` is the slope at the start of the step. */
interface Locals extends Arrays {
  readonly b: Builder;
  readonly i: Value;
  readonly h: Value;
  readonly rate: Value;
  readonly y: Value;
  readonly start: Value;
}

export class ImplicitSums {
  private readonly method: Tableau<Coefficient>;
  private readonly partner: Tableau<Coefficient> | undefined;
  private readonly constants: NamedConstants;
  private readonly startStage: number | undefined;

  /** `startStage` is the stage that is the state itself, if there is one. `partner` weights the other part in an additive method. */
  constructor(
    method: Tableau<Coefficient>,
    constants: NamedConstants,
    startStage: number | undefined,
    partner?: Tableau<Coefficient>,
  ) {
    this.method = method;
    this.constants = constants;
    this.startStage = startStage;
    this.partner = partner;
  }

  private loop(
    name: string,
    parameters: readonly Value[],
    bound: (locals: Arrays & { y: Value }) => Value,
    write: (locals: Locals) => void,
  ): Routine {
    const loop = routine(name, [STAGES, ...parameters], (b) => {
      const { h } = intervalOf(b);
      const each = (letter: string, array: (j: number) => Value) =>
        this.method.b.map((_, j) => b.let(`${letter}${j + 1}`, array(j)));
      const listed = (letter: string, field: string) => each(letter, (j) => STAGES.field(field).at(j));
      const locals = {
        b,
        h,
        rate: b.let("inverseH", h.inverse()),
        y: b.let("y", FROM.field("y")),
        start: b.let("f0", FROM.field("dy")),
        f: each("f", (j) => (j === this.startStage ? FROM : STAGES.field("points").at(j)).field("dy")),
        g: listed("g", "rests"),
        z: listed("z", "z"),
        mz: listed("mz", "mz"),
        w: listed("w", "systems"),
        dz: listed("dz", "corrections"),
      };
      b.each(0, bound(locals).length, (i) => write({ ...locals, i }));
    });
    return through(loop, prune);
  }

  private products(
    row: readonly Coefficient[],
    letter: string,
    indices: readonly number[],
    operand: (j: number) => Value,
  ): Value[] {
    return this.constants.products(
      row,
      (j) =>
        unknownName(
          letter,
          [...indices, j].map((index) => index + 1),
        ),
      operand,
    );
  }

  /** Σ aᵢⱼFⱼ, without the stages in `except`. */
  private rowSum({ f, g, i }: Locals, stage: number, except: readonly number[] = []): Value {
    const row = this.method.A[stage].map((entry, j) => (except.includes(j) ? ZERO_COEFFICIENT : entry));
    return sumOf([
      ...this.products(row, "a", [stage], (j) => f[j].at(i)),
      ...this.products(this.partner?.A[stage] ?? [], "restA", [stage], (j) => g[j].at(i)),
    ]);
  }

  /** Where each column of the eigenbasis lives: a complex system interleaves its two. */
  private static columns({ w, i }: Locals, { eigenvalues }: Splitting<Coefficient>): Value[] {
    return eigenvalues.flatMap(({ im }, k) =>
      surds.isZero(im.value) ? [w[k].at(i)] : [w[k].at(i.scaled(2)), w[k].at(i.scaled(2).plus(1))],
    );
  }

  /**
   * What Newton's method needs of a block of stages. The residual is formed with the tableau's own entries, so the
   * splitting's rounding cannot reach the result.
   */
  iteration(stages: readonly number[], splitting: Splitting<Coefficient>): Routine[] {
    const [first] = stages;
    const residual = this.loop(
      "residual",
      [FROM, TO],
      ({ mz }) => mz[first],
      (locals) => {
        const { b, rate, mz, i } = locals;
        const residuals = stages.map((own) =>
          b.let(`r${own + 1}`, this.rowSum(locals, own).minus(rate.times(mz[own].at(i)))),
        );
        ImplicitSums.columns(locals, splitting).forEach((column, k) =>
          b.set(column, sumOf(this.products(splitting.toEigenbasis[k], "q", [first + k], (j) => residuals[j]))),
        );
      },
    );
    const correction = this.loop(
      "correction",
      [],
      ({ dz }) => dz[0],
      (locals) => {
        const columns = ImplicitSums.columns(locals, splitting);
        splitting.fromEigenbasis.forEach((row, k) =>
          locals.b.set(locals.dz[k].at(locals.i), sumOf(this.products(row, "t", [first + k], (j) => columns[j]))),
        );
      },
    );
    return [residual, correction];
  }

  /** F from the stage equations. Evaluating f again would multiply the iteration's error by the stiffness. */
  slopes(label: string, stages: readonly number[], inverse: Matrix<Coefficient>): Routine {
    return this.loop(
      `recover${label}`,
      [FROM, TO],
      ({ mz }) => mz[stages[0]],
      (locals) => {
        const { b, rate, mz, f, i } = locals;
        const own = stages.map((stage) =>
          b.let(`r${stage + 1}`, rate.times(mz[stage].at(i)).minus(this.rowSum(locals, stage, stages))),
        );
        stages.forEach((stage, k) =>
          b.set(f[stage].at(i), sumOf(this.products(inverse[k], "inverse", [stage], (j) => own[j]))),
        );
      },
    );
  }

  explicitStage(label: string, stage: number): Routine {
    return this.loop(
      `change${label}`,
      [FROM, TO],
      ({ z }) => z[stage],
      (locals) => locals.b.set(locals.z[stage].at(locals.i), locals.h.times(this.rowSum(locals, stage))),
    );
  }

  /** From the stages' changes if their weights are given, and otherwise from their slopes. With `isIncrement`, the state is left out. */
  result(changeWeights: readonly Coefficient[] | undefined, isIncrement = false): Routine {
    return this.loop(
      "combineStages",
      [FROM, TO],
      ({ y }) => y,
      ({ b, h, y, f, g, z, i }) => {
        const slopes = () => [
          ...this.products(this.method.b, "b", [], (j) => f[j].at(i)),
          ...this.products(this.partner?.b ?? [], "restB", [], (j) => g[j].at(i)),
        ];
        const change = changeWeights
          ? sumOf(this.products(changeWeights, "d", [], (j) => z[j].at(i)))
          : h.times(sumOf(slopes()));
        b.set(TO.field("y").at(i), isIncrement ? change : y.at(i).plus(change));
      },
    );
  }

  /** `weights` starts with that of f(y). */
  estimate(weights: readonly Coefficient[], timesStep: boolean, restWeights: readonly Coefficient[] = []): Routine {
    return this.loop(
      "estimateError",
      [FROM, TO, ERROR],
      () => ERROR,
      ({ b, h, start, f, g, i }) => {
        const own = this.constants.products(
          weights,
          (j) => `e${j}`,
          (j) => (f[j - 1] ?? start).at(i),
        );
        b.set(
          ERROR.at(i),
          sumOf([...own, ...this.products(restWeights, "restE", [], (j) => g[j].at(i))]).scaled(timesStep ? h : 1),
        );
      },
    );
  }
}
