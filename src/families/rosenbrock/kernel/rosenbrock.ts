import type { Coefficient } from "../../../algebra/coefficient.js";
import type { Matrix } from "../../../algebra/linear.js";
import { surds } from "../../../algebra/surd.js";
import { code, type Code, identifier } from "../../../backends/typescript/code.js";
import { CONSTANTS, FROM, H, T, TO } from "../../../backends/typescript/names.js";
import { assign, declare, linesOf, prune, readsOf, type Statement } from "../../../backends/typescript/statements.js";
import { range } from "../../../common/arrays.js";
import { count } from "../../../common/words.js";
import { costOf } from "../../../kernels/array-function.js";
import { arraySum, type ArraySum, pointParameters, readsOfAll, unrolls } from "../../../kernels/array-sum.js";
import { choosePivots, MOST_UNROLLED_SIZE } from "../../../kernels/elimination.js";
import {
  incrementCode,
  type KernelPlan,
  type KernelRequest,
  NamedConstants,
  sumCode,
} from "../../../kernels/kernel-plan.js";
import type { Model } from "../../../kernels/model.js";
import { embeddedEstimate, nodeRemarks, productsOf, snappedNodes, stageTime } from "../../../kernels/one-step.js";
import { unknownName } from "../../runge-kutta/conditions.js";
import type { Rosenbrock } from "../method.js";
import { timeEntriesOf } from "../theory.js";
import { fusedStep } from "./fused.js";

const [Y, RATE, DFDT, SLOPE, COUPLING, TARGET] = ["y", "inverseH", "dfdt", "f", "coupling", "target"].map(identifier);
const increment = (stage: number) => identifier(`u${stage + 1}`);

/** Plain arithmetic on locals takes about 12 bytes of bytecode each, and V8 optimises up to 61,440. */
const MOST_FUSED_OPERATIONS = 3500;

const operationsIn = (statements: readonly Statement[]) => linesOf(statements).split(/ [-+*/<=?] |\w\(/).length;

function mayFuse(model: Model, stages: number): boolean {
  return (
    model.size <= MOST_UNROLLED_SIZE && stages * costOf(model.scheduleHot(model.derivatives)) <= MOST_FUSED_OPERATIONS
  );
}

export function rosenbrockKernel(method: Rosenbrock, { verdict, model, shape, jacobian }: KernelRequest): KernelPlan {
  const stages = range(0, method.b.length);
  const length = model && unrolls(model, shape) ? model.size : code`${Y}.length`;
  const mayHaveMass = !model || model.problem.mass !== undefined;
  const constants = new NamedConstants();
  const gamma = constants.add("gamma", method.gamma[0])!;
  const { c, d } = timeEntriesOf(method);
  const nodes = snappedNodes(c, verdict);

  const declarations = [
    declare(T, code`${FROM}.t`),
    declare(H, code`${TO}.t - ${T}`),
    declare(RATE, code`1 / ${H}`),
    declare(Y, code`${FROM}.y`),
    declare(DFDT, code`this.equations.timeDerivative`),
    ...stages.map((i) => declare(increment(i), code`this.u${i + 1}`)),
  ];
  const products = (row: readonly Coefficient[], name: (j: number) => string, index: Code | number) =>
    productsOf(
      constants,
      row,
      (j) => name(j + 1),
      (j) => code`${increment(j)}[${index}]`,
    );
  const fill = (array: Code, value: (index: Code | number) => Code, more: Statement[] = [], after: Statement[] = []) =>
    arraySum({
      declarations: [...declarations, ...more, declare(TARGET, array)],
      body: (i) => [assign(code`${TARGET}[${i}]`, value(i))],
      length,
      after,
    });

  const stageViews = stages.map((i) => {
    const [name, coupling] = ["A", "C"].map((letter) => (j: number) => unknownName(letter, [i + 1, j]));
    const time = stageTime(constants, `alpha${i + 1}`, nodes[i]);
    const evaluate = [
      assign(code`this.point.t`, time(code`${TO}.t`)),
      { code: code`this.equations.evaluate(this.point);` },
    ];
    const hasCoupling = method.C[i].some(({ value }) => !surds.isZero(value));
    const coupled = (k: Code | number) =>
      hasCoupling ? [code`${RATE} * (${sumCode(products(method.C[i], coupling, k))})`] : [];
    const timeWeight = model?.dependsOnTime === false ? undefined : constants.add(`d${i + 1}`, d[i]);
    const timeFactor = identifier(`hd${i + 1}`);
    return {
      number: `${i + 1}`,
      value:
        i > 0 &&
        fill(code`this.point.y`, (k) => incrementCode(code`${Y}[${k}]`, products(method.A[i], name, k)), [], evaluate),
      coupling:
        mayHaveMass &&
        hasCoupling &&
        fill(
          code`this.u${i + 1}`,
          (k) => coupled(k)[0],
          [],
          [{ code: code`this.equations.massTimes(${TARGET}, this.coupling);` }],
        ),
      increment: fill(
        code`this.u${i + 1}`,
        (k) =>
          sumCode([
            code`${SLOPE}[${k}]`,
            ...(mayHaveMass && hasCoupling ? [code`${COUPLING}[${k}]`] : coupled(k)),
            ...(timeWeight ? [code`${timeFactor} * ${DFDT}[${k}]`] : []),
          ]),
        [
          declare(SLOPE, i === 0 ? code`${FROM}.dy` : code`this.point.dy`),
          declare(COUPLING, code`this.coupling`),
          ...(timeWeight ? [declare(timeFactor, code`${H} * ${timeWeight}`)] : []),
        ],
        [{ code: code`this.solver.solve(${TARGET});` }],
      ),
    };
  });

  const { differences, estimateOrder, remark } = embeddedEstimate(method, nodes, verdict);
  const result = fill(code`${TO}.y`, (k) =>
    incrementCode(
      code`${Y}[${k}]`,
      products(method.b, (j) => `m${j}`, k),
    ),
  );
  const estimate = differences
    ? fill(identifier("error"), (k) => sumCode(products(differences, (j) => `error${j}`, k)))
    : false;
  const interpolation = method.dense && verdict.denseOrder ? interpolant(method.dense, constants, declarations) : false;
  const sums: (ArraySum | false)[] = [
    ...stageViews.flatMap(({ value, coupling, increment }) => [value, coupling, increment]),
    result,
    estimate,
    interpolation,
  ];
  const pivots =
    model &&
    !model.mass &&
    (shape ?? "fused") === "fused" &&
    mayFuse(model, stages.length) &&
    choosePivots(jacobian!());
  const step =
    pivots &&
    fusedStep({
      method,
      model,
      pivots,
      constants,
      nodes,
      timeWeights: d,
      differences,
      keepsIncrements: interpolation !== false,
    });
  const fused = step && operationsIn(step) <= MOST_FUSED_OPERATIONS ? step : [];
  const fusedReads = readsOf(fused);
  const signed = (sum: ArraySum | false) => sum && { ...sum, ...pointParameters(sum.reads) };
  return {
    template: "rosenbrock",
    construction: "new RosenbrockKernel(context)",
    canFuse: true,
    view: {
      stages: stageViews.map((view) => ({
        ...view,
        value: signed(view.value),
        coupling: signed(view.coupling),
        increment: signed(view.increment),
      })),
      result,
      estimate: signed(estimate),
      interpolation,
      mayHaveMass,
      hasCoupling: stageViews.some(({ coupling }) => coupling),
      hasStages: stages.length > 1,
      fused: fused.length > 0 && {
        body: linesOf(fused),
        evaluations: `${stages.length - 1}`,
        readsConstants: fusedReads.has(CONSTANTS.text),
      },
    },
    constants: prune(constants.declarations, [gamma.text, ...readsOfAll(sums), ...fusedReads]),
    linearSystems: "real",
    estimateOrder,
    remarks: [
      `A step takes one Jacobian, one factorisation, and ${count(stages.length, "evaluation")} with a linear solve for each.`,
      ...remark,
      ...nodeRemarks(nodes),
    ],
  };
}

function interpolant(
  dense: Matrix<Coefficient>,
  constants: NamedConstants,
  declarations: readonly Statement[],
): ArraySum {
  const theta = identifier("theta");
  const correction = (r: number) => identifier(`k${r + 1}`);
  const nested = dense.reduceRight(
    (inner: Code | undefined, _, r) => (inner ? code`${correction(r)} + ${theta} * (${inner})` : correction(r)),
    undefined,
  )!;
  return arraySum({
    declarations: [...declarations, declare(theta, code`(at.t - ${T}) / ${H}`)],
    body: (i) => [
      ...dense.map((row, r) =>
        declare(
          correction(r),
          sumCode(
            productsOf(
              constants,
              row,
              (j) => unknownName("dense", [r + 1, j + 1]),
              (j) => code`${increment(j)}[${i}]`,
            ),
          ),
        ),
      ),
      assign(code`at.y[${i}]`, code`${Y}[${i}] + ${theta} * (to.y[${i}] - ${Y}[${i}] + (1 - ${theta}) * (${nested}))`),
    ],
    length: code`${Y}.length`,
  });
}
