// The sums of an implicit Runge-Kutta step, as functions over the runtime's `Stages`.
import { ZERO_COEFFICIENT, type Coefficient } from "../../../algebra/coefficient.js";
import type { Matrix } from "../../../algebra/linear.js";
import { surds } from "../../../algebra/surd.js";
import type { Tableau } from "../../../theory/one-step/tableau.js";
import { unknownName } from "../conditions.js";
import type { Splitting } from "../splitting.js";
import { arraySum, type ArraySum } from "../../../kernels/array-sum.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { incrementCode, NamedConstants, sumCode } from "../../../kernels/kernel-plan.js";
import { FROM, H, TO } from "../../../backends/typescript/names.js";
import { productsOf } from "../../../kernels/one-step.js";
import { assign, declare, type Statement } from "../../../backends/typescript/statements.js";

const [STAGES, Y, RATE] = ["stages", "y", "inverseH"].map(identifier);
const named = (letter: string) => (index: number) => identifier(`${letter}${index + 1}`);
const [slope, change, massChange, residual, system, correction, rest] = ["f", "z", "mz", "r", "w", "dz", "g"].map(
  named,
);
const element = (array: (index: number) => Code) => (index: number) => code`${array(index)}[i]`;

export class ImplicitSums {
  private readonly method: Tableau<Coefficient>;
  private readonly partner: Tableau<Coefficient> | undefined;
  private readonly constants: NamedConstants;
  private readonly declarations: readonly Statement[];

  /** `startStage` is the stage that is the state itself, if there is one. `partner` weights the other part in an additive method. */
  constructor(
    method: Tableau<Coefficient>,
    constants: NamedConstants,
    startStage: number | undefined,
    partner?: Tableau<Coefficient>,
  ) {
    this.partner = partner;
    const each = (name: (index: number) => Code, array: (index: number) => Code) =>
      method.b.map((_, j) => declare(name(j), array(j)));
    this.method = method;
    this.constants = constants;
    this.declarations = [
      declare(H, code`${TO}.t - ${FROM}.t`),
      declare(RATE, code`1 / ${H}`),
      declare(Y, code`${FROM}.y`),
      declare(slope(-1), code`${FROM}.dy`),
      ...each(slope, (j) => (j === startStage ? code`${FROM}.dy` : code`${STAGES}.points[${j}].dy`)),
      ...each(rest, (j) => code`${STAGES}.rests[${j}]`),
      ...each(change, (j) => code`${STAGES}.z[${j}]`),
      ...each(massChange, (j) => code`${STAGES}.mz[${j}]`),
      ...each(system, (k) => code`${STAGES}.systems[${k}]`),
      ...each(correction, (k) => code`${STAGES}.corrections[${k}]`),
    ];
  }

  private loop(length: Code, body: Statement[]): ArraySum {
    return arraySum({ declarations: this.declarations, body: () => body, length: code`${length}.length` });
  }

  private products(
    row: readonly Coefficient[],
    letter: string,
    indices: readonly number[],
    operand: (j: number) => Code,
  ): Code[] {
    return productsOf(
      this.constants,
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
  private rowSum(i: number, except: readonly number[] = []): Code[] {
    const row = this.method.A[i].map((entry, j) => (except.includes(j) ? ZERO_COEFFICIENT : entry));
    return [
      ...this.products(row, "a", [i], element(slope)),
      ...this.products(this.partner?.A[i] ?? [], "restA", [i], element(rest)),
    ];
  }

  /** Where each column of the eigenbasis lives: a complex system interleaves its two. */
  private static columns({ eigenvalues }: Splitting<Coefficient>): Code[] {
    return eigenvalues.flatMap(({ im }, k) =>
      surds.isZero(im.value) ? [code`${system(k)}[i]`] : [code`${system(k)}[2 * i]`, code`${system(k)}[2 * i + 1]`],
    );
  }

  /** The residual is formed with the tableau's own entries, so the splitting's rounding cannot reach the result. */
  residual(stages: readonly number[], splitting: Splitting<Coefficient>): ArraySum {
    const [first] = stages;
    const transformed = (row: readonly Coefficient[], k: number) =>
      sumCode(this.products(row, "q", [first + k], (j) => residual(stages[j])));
    return this.loop(massChange(first), [
      ...stages.map((i) =>
        declare(residual(i), code`${sumCode(this.rowSum(i))} - ${RATE} * ${element(massChange)(i)}`),
      ),
      ...ImplicitSums.columns(splitting).map((column, k) => assign(column, transformed(splitting.toEigenbasis[k], k))),
    ]);
  }

  correction([first]: readonly number[], splitting: Splitting<Coefficient>): ArraySum {
    const columns = ImplicitSums.columns(splitting);
    const lines = splitting.fromEigenbasis.map((row, k) =>
      assign(element(correction)(k), sumCode(this.products(row, "t", [first + k], (j) => columns[j]))),
    );
    return this.loop(correction(0), lines);
  }

  /** F from the stage equations. Evaluating f again would multiply the iteration's error by the stiffness. */
  slopes(stages: readonly number[], inverse: Matrix<Coefficient>): ArraySum {
    const own = (i: number) => {
      const earlier = this.rowSum(i, stages);
      return declare(
        residual(i),
        code`${RATE} * ${element(massChange)(i)}${earlier.length > 0 ? code` - (${sumCode(earlier)})` : code``}`,
      );
    };
    const recovered = (i: number, k: number) =>
      assign(element(slope)(i), sumCode(this.products(inverse[k], "inverse", [i], (j) => residual(stages[j]))));
    return this.loop(massChange(stages[0]), [...stages.map(own), ...stages.map(recovered)]);
  }

  explicitStage(i: number): ArraySum {
    return this.loop(change(i), [assign(element(change)(i), code`${H} * (${sumCode(this.rowSum(i))})`)]);
  }

  /** From the stages' changes if their weights are given, and otherwise from their slopes. With `isIncrement`, the state is left out. */
  result(changeWeights: readonly Coefficient[] | undefined, isIncrement = false): ArraySum {
    const bySlopes = () => [
      code`${H} * (${sumCode([...this.products(this.method.b, "b", [], element(slope)), ...this.products(this.partner?.b ?? [], "restB", [], element(rest))])})`,
    ];
    const terms = changeWeights ? this.products(changeWeights, "d", [], element(change)) : bySlopes();
    return this.loop(Y, [assign(code`${TO}.y[i]`, isIncrement ? sumCode(terms) : incrementCode(code`${Y}[i]`, terms))]);
  }

  /** `weights` starts with that of f(y). */
  estimate(weights: readonly Coefficient[], timesStep: boolean, restWeights: readonly Coefficient[] = []): ArraySum {
    const error = identifier("error");
    const own = productsOf(
      this.constants,
      weights,
      (j) => `e${j}`,
      (j) => element(slope)(j - 1),
    );
    const sum = sumCode([...own, ...this.products(restWeights, "restE", [], element(rest))]);
    return this.loop(error, [assign(code`${error}[i]`, timesStep ? code`${H} * (${sum})` : sum)]);
  }
}
