// The one description of a Rosenbrock step's stages, and the routines that are made of it.

import type { Coefficient } from "../../../algebra/coefficient.js";
import { equal } from "../../../algebra/field.js";
import { surds } from "../../../algebra/surd.js";
import { constantOf, Graph } from "../../../expression/graph.js";
import { Builder, routine, through } from "../../../ir/builder.js";
import { DOUBLES, incremented, literal, type Routine, sumOf, type Value, variable } from "../../../ir/nodes.js";
import { prune } from "../../../ir/passes/prune.js";
import type { Home } from "../../../ir/passes/scalarise.js";
import { isOne, type NamedConstants } from "../../../kernels/constants.js";
import { AT, ERROR, FROM, intervalOf, POINT, THIS, TO } from "../../../kernels/contract.js";
import { type Pivots, realScalars } from "../../../kernels/elimination.js";
import type { JacobianPattern } from "../../../kernels/jacobian-pattern.js";
import type { Model } from "../../../kernels/model.js";
import { stageTime } from "../../../kernels/one-step.js";
import { type Frame, type FusibleStep, Fusion, onArrays } from "../../../kernels/shapes.js";
import { eliminationOf, MATRICES, SHIFT } from "../../../kernels/unrolled-lu.js";
import { unknownName } from "../../runge-kutta/conditions.js";
import type { Rosenbrock } from "../method.js";

export interface RosenbrockScheme {
  readonly method: Rosenbrock;
  readonly constants: NamedConstants;
  readonly gamma: Value;
  readonly nodes: readonly Coefficient[];
  /** Of ∂f/∂t. Absent if f does not depend on t. */
  readonly timeWeights: readonly Coefficient[] | undefined;
  readonly differences: readonly Coefficient[] | undefined;
}

/** What differs between the shapes: where the stages live, and who evaluates and solves. */
interface Workspace {
  /** Absent if it is known only as the step runs. */
  readonly size: number | undefined;
  readonly timeDerivative: Value;
  /** The stages may all share one point, and an increment may overwrite its right side. */
  stage(i: number): { point: Value; right: Value; increment: Value };
  evaluate(point: Value, stage: number): void;
  solve(right: Value, increment: Value, stage: number): void;
  /** Present if there may be a mass matrix. It multiplies into `product`. */
  readonly mass?: { readonly product: Value; multiply(vector: Value): void } | undefined;
}

const incrementOf = (i: number) => THIS.field(`u${i + 1}`, DOUBLES);

function writeStages(b: Builder, scheme: RosenbrockScheme, frame: Frame, workspace: Workspace): void {
  const { method, constants, nodes, timeWeights, differences } = scheme;
  const { h, from, to, error } = frame;
  const { mass, timeDerivative } = workspace;
  const [rate, y, yNew] = [b.let("inverseH", h.inverse()), b.let("y", from.field("y")), b.let("yNew", to.field("y"))];
  const stages = method.b.map((_, i) => {
    const own = workspace.stage(i);
    const timeWeight = timeWeights && constants.add(`d${i + 1}`, timeWeights[i]);
    return {
      ...own,
      value: i === 0 ? y : b.let("stage", own.point.field("y")),
      slope: b.let("f", (i === 0 ? from : own.point).field("dy")),
      timeFactor: timeWeight && b.let(`hd${i + 1}`, h.times(timeWeight)),
    };
  });
  const fill = (array: Value, value: (k: Value) => Value) => b.fill(array, workspace.size ?? y.length, value);
  const products = (row: readonly Coefficient[], name: (j: number) => string, k: Value) =>
    constants.products(
      row,
      (j) => name(j + 1),
      (j) => stages[j].increment.at(k),
    );
  /** In a stiffly accurate method, the last rows each add one increment to the row before. */
  const combined = (row: readonly Coefficient[], i: number, name: (j: number) => string) => (k: Value) =>
    isOne(row[i - 1]) && row.slice(0, i - 1).every((entry, j) => equal(surds, entry.value, method.A[i - 1][j].value))
      ? stages[i - 1].value.at(k).plus(stages[i - 1].increment.at(k))
      : incremented(y.at(k), products(row, name, k));

  stages.forEach(({ point, value, slope, right, increment, timeFactor }, i) => {
    const [nameInA, nameInC] = ["A", "C"].map((letter) => (j: number) => unknownName(letter, [i + 1, j]));
    if (i > 0) {
      b.heading(`Stage ${i + 1}`, `evaluate${i + 1}`);
      b.set(point.field("t"), stageTime(constants, `alpha${i + 1}`, nodes[i], frame, to.field("t")));
      fill(value, combined(method.A[i], i, nameInA));
      workspace.evaluate(point, i);
    }
    b.heading(`Increment ${i + 1}`, `solve${i + 1}`);
    const hasCoupling = method.C[i].some((entry) => !surds.isZero(entry.value));
    const coupling = (k: Value) => rate.times(sumOf(products(method.C[i], nameInC, k)));
    if (mass && hasCoupling) {
      fill(right, coupling);
      mass.multiply(right);
    }
    // The slope is ready last, so it is added last.
    fill(right, (k) =>
      sumOf([
        ...(timeFactor ? [timeFactor.times(timeDerivative.at(k))] : []),
        ...(hasCoupling ? [mass ? mass.product.at(k) : coupling(k)] : []),
        slope.at(k),
      ]),
    );
    workspace.solve(right, increment, i);
  });
  b.heading("The result", "finish");
  fill(
    yNew,
    combined(method.b, stages.length, (j) => `m${j}`),
  );
  if (!error || !differences) return;
  b.heading("Its error", "estimate");
  fill(error, (k) => sumOf(products(differences, (j) => `error${j}`, k)));
}

const parametersOf = ({ differences }: RosenbrockScheme) => [FROM, TO, ...(differences ? [ERROR] : [])];

/** The stages on arrays, with the runtime's factors. */
export function stageMethods(scheme: RosenbrockScheme, size: number | undefined, mayHaveMass: boolean): Routine[] {
  const equations = THIS.field("equations", {
    name: "Equations",
    fields: { timeDerivative: DOUBLES, evaluate: "void", massTimes: "void" },
  });
  const solver = THIS.field("solver", { name: "ShiftedSolver", fields: { solve: "void" } });
  const stages = routine("takeStages", parametersOf(scheme), (b) => {
    const frame = { ...intervalOf(b), from: FROM, to: TO, error: ERROR };
    const product = b.let("coupling", THIS.field("coupling", DOUBLES));
    writeStages(b, scheme, frame, {
      size,
      timeDerivative: b.let("dfdt", equations.field("timeDerivative")),
      stage(i) {
        const increment = b.let(`u${i + 1}`, incrementOf(i));
        return { point: THIS.field("point", POINT), right: increment, increment };
      },
      evaluate: (point) => b.call(equations.field("evaluate"), [point]),
      solve: (right) => b.call(solver.field("solve"), [right]),
      mass: mayHaveMass
        ? { product, multiply: (vector) => b.call(equations.field("massTimes"), [vector, product]) }
        : undefined,
    });
  });
  return onArrays(stages);
}

/** With the Jacobian and its elimination written out. With `keepsIncrements`, those are stored, for the interpolant. */
export function fusibleStep(
  scheme: RosenbrockScheme,
  pivots: Pivots<JacobianPattern>,
  keepsIncrements = false,
): FusibleStep {
  const elimination = eliminationOf(realScalars(new Graph()), pivots);
  const entries = pivots.pattern.entries.filter(({ jacobian }) => jacobian);
  const outputs = [...entries.map(({ jacobian }) => jacobian!), ...pivots.pattern.timeDerivative];
  const [lu, right, increment] = ["lu", "right", "increment"].map((name) => variable(name, DOUBLES));
  const solve = routine("solve", [lu, right, increment], (b) => elimination.solve(b, lu, right, increment));
  const count = scheme.method.b.length;

  function write(b: Builder, frame: Frame, fusion: Fusion): Value {
    const [matrices, shift, factors] = [
      variable("matrices", MATRICES),
      variable("shift", SHIFT),
      variable("lu", DOUBLES),
    ];
    const work = (holder: Value, name: Home["name"]) => fusion.homes.set(holder, { name, isVisible: () => false });
    work(matrices, (slot) => `j${pivots.pattern.entries[slot].row}_${pivots.pattern.entries[slot].column}`);
    work(shift, () => "shift");
    work(factors, (slot) => elimination.slots[slot]);
    const timeDerivative = fusion.keep(variable("dfdt", DOUBLES), { "": "dfdt_%" });
    const targets = outputs.map((_, k) =>
      k < entries.length ? matrices.field("jacobian").at(entries[k].slot) : timeDerivative.at(k - entries.length),
    );

    b.heading("The Jacobian");
    fusion.model.write(b, outputs, { constants: fusion.constants, t: frame.t, y: frame.from.field("y") }, (value, k) =>
      b.set(targets[k], value),
    );
    const total = b.let("total", sumOf(targets.filter((_, k) => !constantOf(outputs[k]))));
    b.heading("Its factors");
    b.set(shift.field("re"), scheme.gamma.times(frame.h).inverse());
    const isSound = b.let("isSound", elimination.factor(b, matrices, shift, factors).and(total.abs().below(Infinity)));
    writeStages(b, scheme, frame, {
      size: fusion.model.size,
      timeDerivative,
      stage: (i) => ({
        point: fusion.point(`%_${i + 1}`, `f${i + 1}_%`, `t_${i + 1}`),
        right: fusion.keep(variable("right", DOUBLES), { "": `r${i + 1}_%` }),
        increment: fusion.keep(b.let(`u${i + 1}`, incrementOf(i)), { "": `u${i + 1}_%` }, keepsIncrements ? [""] : []),
      }),
      evaluate: (point, i) => fusion.evaluate(b, point, `_${i + 1}`),
      solve: (given, x, i) => b.call(solve, [factors, given, x], `_s${i + 1}`),
    });
    return isSound;
  }
  return { write, endsWithSlope: false, evaluations: [count, count] };
}

export function fusedStep(scheme: RosenbrockScheme, model: Model, step: FusibleStep): Routine {
  const b = new Builder();
  const fusion = new Fusion(model, b.let("constants", THIS.field("constants")));
  fusion.keep(FROM, { y: "%", dy: "f1_%" }, ["y", "dy"]);
  b.return(step.write(b, { ...intervalOf(b), from: FROM, to: TO, error: ERROR }, fusion) as Value);
  const comment =
    "Returns false if the Jacobian is not finite or a pivot is too small. What it has stored is then void.";
  return fusion.fuse({ name: "fusedStep", parameters: parametersOf(scheme), returns: "bool", body: b.body, comment });
}

export function interpolant({ constants, method }: RosenbrockScheme): Routine {
  const interpolate = routine("interpolate", [FROM, TO, AT], (b) => {
    const { t, h } = intervalOf(b);
    const [y, theta] = [b.let("y", FROM.field("y")), b.let("theta", AT.field("t").minus(t).over(h))];
    const increments = method.b.map((_, i) => b.let(`u${i + 1}`, incrementOf(i)));
    b.each(0, y.length, (i) => {
      const corrections = method.dense!.map((row, r) =>
        b.let(
          `k${r + 1}`,
          sumOf(
            constants.products(
              row,
              (j) => unknownName("dense", [r + 1, j + 1]),
              (j) => increments[j].at(i),
            ),
          ),
        ),
      );
      const nested = corrections.reduceRight((inner, correction) => correction.plus(theta.times(inner)));
      const change = TO.field("y").at(i).minus(y.at(i)).plus(literal(1).minus(theta).times(nested));
      b.set(AT.field("y").at(i), y.at(i).plus(theta.times(change)));
    });
  });
  return through(interpolate, prune);
}
