// The interpolant of an explicit method, as y + θ(Δy + (1 − θ)(r₁ + θ(r₂ + (1 − θ)(r₃ + …)))). That gives both ends of
// the step without rounding, and its terms stay small where those of plain powers of θ would cancel.
import { type Coefficient, computedCoefficient } from "../../../algebra/coefficient.js";
import { equal, sum } from "../../../algebra/field.js";
import { type Matrix, transpose } from "../../../algebra/linear.js";
import { divide } from "../../../algebra/polynomial.js";
import { type Surd, surds } from "../../../algebra/surd.js";
import { range } from "../../../common/arrays.js";
import { type Builder, routine } from "../../../ir/builder.js";
import { DOUBLES, literal, sumOf, TRUE, type Value, variable } from "../../../ir/nodes.js";
import { AT, FROM, intervalOf, methodNamed, THIS, TO } from "../../../kernels/contract.js";
import { stageTime } from "../../../kernels/one-step.js";
import { onArrays } from "../../../kernels/shapes.js";
import { type RungeKutta, withDenseStages } from "../method.js";
import { stagePoint } from "./explicit-step.js";
import type { Scheme } from "./scheme.js";

/** The coefficients of a polynomial in the basis 1, θ, θ(1 − θ), θ²(1 − θ), …. */
function alternating(powers: readonly Surd[]): Surd[] {
  let rest = powers;
  return powers.map((_, k) => {
    const { quotient, remainder } = divide(
      surds,
      rest,
      k % 2 === 0 ? [surds.zero, surds.one] : [surds.one, surds.neg(surds.one)],
    );
    rest = quotient;
    return remainder[0] ?? surds.zero;
  });
}

/** `evaluated` are the stages that a step leaves slopes for, and `allocated` those that the kernel has points for. */
export function interpolantView(
  method: RungeKutta,
  { constants, endsOnLastStage }: Scheme,
  evaluated: readonly number[],
  allocated: readonly number[],
) {
  const { A, b } = withDenseStages(method);
  const isRounded = method.dense!.flat().some(({ rounding }) => rounding);
  const written = (value: Surd) => computedCoefficient(value, isRounded ? 30 : undefined);
  const rows: Matrix<Coefficient> = transpose(
    transpose(method.dense!).map((column) => alternating(column.map(({ value }) => value)).map(written)),
  );
  const isResult = (i: number) =>
    i > 0 && (i >= method.b.length || endsOnLastStage) && A[i].every(({ value }, j) => equal(surds, value, b[j].value));
  const needed = new Set(rows.flatMap((row) => range(0, row.length).filter((j) => !surds.isZero(row[j].value))));
  for (const i of needed)
    if (!isResult(i)) for (const j of range(0, i)) if (!surds.isZero(A[i][j].value)) needed.add(j);
  const missing = range(1, A.length).filter((i) => needed.has(i) && !isResult(i) && !evaluated.includes(i));

  const pointOf = (i: number) => (i === 0 ? FROM : isResult(i) ? TO : stagePoint(i));
  const termsOf = (b: Builder) => rows.map((_, r) => b.let(`r${r + 1}`, THIS.field(`r${r + 1}`, DOUBLES)));

  const prepare = routine("prepareInterpolant", [FROM, TO], (b) => {
    const interval = intervalOf(b);
    const y = b.let("y", FROM.field("y"));
    const slopes = A.map((_, i) => b.let(`k${i + 1}`, pointOf(i).field("dy")));
    const terms = termsOf(b);
    const targets = missing.map((stage) => b.let("target", pointOf(stage).field("y")));
    const weighted = (row: readonly Coefficient[], stem: string, i: Value) =>
      interval.h.times(
        sumOf(
          constants.products(
            row,
            (j) => `${stem}_${j + 1}`,
            (j) => slopes[j].at(i),
          ),
        ),
      );
    missing.forEach((stage, k) => {
      const node = written(
        sum(
          surds,
          A[stage].map(({ value }) => value),
        ),
      );
      b.heading(`Stage ${stage + 1}`, `denseStage${stage + 1}`);
      b.fill(targets[k], y.length, (i) => y.at(i).plus(weighted(A[stage], `denseA${stage + 1}`, i)));
      b.set(pointOf(stage).field("t"), stageTime(constants, `denseC${stage + 1}`, node, interval, TO.field("t")));
      b.call(THIS.field("derivative"), [pointOf(stage)]);
    });
    b.heading("The terms");
    b.each(0, y.length, (i) => rows.forEach((row, r) => b.set(terms[r].at(i), weighted(row, `dense${r + 1}`, i))));
  });

  const interpolate = routine("interpolate", [FROM, TO, AT], (b) => {
    const isReady = THIS.field("hasInterpolant", "bool");
    b.when(isReady.not(), () => {
      if ([...needed].some(isResult)) b.call(variable("ensureDerivative", "void"), [THIS, TO]);
      b.call(methodNamed(prepare.name), [FROM, TO]);
      b.set(isReady, TRUE);
    });
    const { t, h } = intervalOf(b);
    const [y, theta, terms] = [b.let("y", FROM.field("y")), b.let("theta", AT.field("t").minus(t).over(h)), termsOf(b)];
    const nested = (first: Value, i: Value, r: number): Value =>
      r === rows.length
        ? first
        : first.plus((r % 2 === 0 ? literal(1).minus(theta) : theta).times(nested(terms[r].at(i), i, r + 1)));
    b.fill(AT.field("y"), y.length, (i) => y.at(i).plus(theta.times(nested(TO.field("y").at(i).minus(y.at(i)), i, 0))));
  });

  return {
    points: [...evaluated, ...missing].filter((i) => !isResult(i) && !allocated.includes(i)).map((i) => `${i + 1}`),
    terms: rows.map((_, r) => `r${r + 1}`),
    methods: [interpolate, ...onArrays(prepare)],
  };
}
