// The interpolant of an explicit method, as y + θ(Δy + (1 − θ)(r₁ + θ(r₂ + (1 − θ)(r₃ + …)))). That gives both ends of
// the step without rounding, and its terms stay small where those of plain powers of θ would cancel.
import { computedCoefficient, type Coefficient } from "../../../algebra/coefficient.js";
import { equal, sum } from "../../../algebra/field.js";
import { transpose, type Matrix } from "../../../algebra/linear.js";
import { divide } from "../../../algebra/polynomial.js";
import { surds, type Surd } from "../../../algebra/surd.js";
import { range } from "../../../common/arrays.js";
import { withDenseStages, type RungeKutta } from "../method.js";
import { arraySum, readsOfAll } from "../../../kernels/array-sum.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { incrementCode, sumCode } from "../../../kernels/kernel-plan.js";
import { FROM, H, T, TO } from "../../../backends/typescript/names.js";
import { productsOf, stageTime } from "../../../kernels/one-step.js";
import { assign, declare } from "../../../backends/typescript/statements.js";
import type { Scheme } from "./scheme.js";

const [Y, THETA, TARGET] = ["y", "theta", "target"].map(identifier);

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

  const pointOf = (i: number): Code => (i === 0 ? FROM : isResult(i) ? TO : code`this.${identifier(`point${i + 1}`)}`);
  const [slope, term] = ["k", "r"].map((letter) => (i: number) => identifier(`${letter}${i + 1}`));
  const declarations = [
    declare(T, code`${FROM}.t`),
    declare(H, code`${TO}.t - ${T}`),
    declare(Y, code`${FROM}.y`),
    declare(THETA, code`(at.t - ${T}) / ${H}`),
    ...A.map((_, i) => declare(slope(i), code`${pointOf(i)}.dy`)),
    ...rows.map((_, r) => declare(term(r), code`this.${term(r)}`)),
  ];
  const weighted = (row: readonly Coefficient[], stem: string, i: Code | number) =>
    code`${H} * (${sumCode(
      productsOf(
        constants,
        row,
        (j) => `${stem}_${j + 1}`,
        (j) => code`${slope(j)}[${i}]`,
      ),
    )})`;
  const stages = missing.map((stage) => {
    const time = stageTime(
      constants,
      `denseC${stage + 1}`,
      written(
        sum(
          surds,
          A[stage].map(({ value }) => value),
        ),
      ),
    );
    const own = arraySum({
      declarations: [...declarations, declare(TARGET, code`${pointOf(stage)}.y`)],
      body: (i) => [
        assign(code`${TARGET}[${i}]`, incrementCode(code`${Y}[${i}]`, [weighted(A[stage], `denseA${stage + 1}`, i)])),
      ],
      length: code`${Y}.length`,
      after: [
        assign(code`${pointOf(stage)}.t`, time(code`${TO}.t`)),
        { code: code`this.derivative(${pointOf(stage)});` },
      ],
    });
    return { name: `denseStage${stage + 1}`, ...own };
  });
  const terms = arraySum({
    declarations,
    body: (i) => rows.map((row, r) => assign(code`${term(r)}[${i}]`, weighted(row, `dense${r + 1}`, i))),
    length: code`${Y}.length`,
  });
  const nested = (i: Code | number, r: number): Code =>
    r === rows.length
      ? code``
      : code` + ${r % 2 === 0 ? code`(1 - ${THETA})` : THETA} * (${term(r)}[${i}]${nested(i, r + 1)})`;
  const value = arraySum({
    declarations,
    body: (i) => [assign(code`at.y[${i}]`, code`${Y}[${i}] + ${THETA} * (${TO}.y[${i}] - ${Y}[${i}]${nested(i, 0)})`)],
    length: code`${Y}.length`,
  });
  const pieces = [...stages, ...(rows.length > 0 ? [{ name: "denseTerms", ...terms }] : [])];
  return {
    points: [...evaluated, ...missing].filter((i) => !isResult(i) && !allocated.includes(i)).map((i) => `${i + 1}`),
    terms: rows.map((_, r) => term(r).text),
    needsLastSlope: [...needed].some(isResult),
    pieces,
    value,
    reads: readsOfAll(pieces),
  };
}
