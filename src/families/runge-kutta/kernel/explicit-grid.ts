// An explicit Runge-Kutta method on a grid, with one pass over memory for each stage: the sweep that finds a slope
// also forms the next stage from it.
import { surds } from "../../../algebra/surd.js";
import { booleanLiteral, code, type Code, identifier, listCode } from "../../../backends/typescript/code.js";
import { parameterList } from "../../../backends/typescript/function-view.js";
import { FROM, H, TO } from "../../../backends/typescript/names.js";
import { assign, declare, prune } from "../../../backends/typescript/statements.js";
import { range } from "../../../common/arrays.js";
import { count } from "../../../common/words.js";
import type { Expression } from "../../../expression/graph.js";
import { arraySum } from "../../../kernels/array-sum.js";
import type { RowLoop } from "../../../kernels/grid/row-loop.js";
import { moduleConstant } from "../../../kernels/grid/site-function.js";
import { type GridWriter, OUT, P, PADDED, Q } from "../../../kernels/grid/writer.js";
import { type KernelPlan, sumCode } from "../../../kernels/kernel-plan.js";
import { snappedNodes } from "../../../kernels/one-step.js";
import type { CheckResult } from "../../../theory/method.js";
import { toDoubles } from "../../../theory/one-step/tableau.js";
import { nodesOf, type RungeKutta } from "../method.js";
import { lowStoragePlan } from "./explicit-registers.js";
import { realStabilityLimit } from "./explicit.js";
import { schemeOf, stagesNeeded, type Term, termCode } from "./scheme.js";

const [STATE, OTHER] = ["gridState", "otherStage"].map(identifier);

export function fusedGridKernel(method: RungeKutta, verdict: CheckResult, writer: GridWriter): KernelPlan {
  const { problem, formulas } = writer.discretisation;
  const { graph } = problem;
  const scheme = schemeOf(method, verdict);
  const last = scheme.endsOnLastStage ? scheme.stages.length - 1 : -1;
  const swept = [...new Set([0, ...stagesNeeded(scheme, [...scheme.result, ...(scheme.error ?? [])])])].filter(
    (i) => i !== last,
  );
  const sums = [...swept.slice(1).map((i) => scheme.stages[i].terms), scheme.result];
  const plan = lowStoragePlan(method, verdict, scheme);
  const registers = plan?.isWorthwhile && swept.length === scheme.stages.length ? plan : undefined;
  const isReadLater = (i: number, n: number) =>
    [...sums.slice(n + 1).flat(), ...(scheme.error ?? [])].some(({ stage }) => stage === i);
  const kept = registers ? range(0, registers.count) : swept.filter(isReadLater);
  const slopeArray = (index: number) => identifier(`${registers ? "register" : "slope"}${index + 1}`);
  // A sweep cannot write the array whose neighbours it reads, so the stages alternate between two.
  const buffers = [
    STATE,
    ...swept.map((_, n) => (n > 0 && n === swept.length - 1 ? STATE : n % 2 === 0 ? PADDED : OTHER)),
  ];
  writer.arrays.push(STATE.text, OTHER.text, ...kept.map((i) => slopeArray(i).text), ...scheme.constants.names);

  const factorOf = ({ factor }: Term) =>
    graph.mul(moduleConstant(problem, "h"), factor === H ? graph.one : moduleConstant(problem, factor.text.slice(1)));
  const storesFor = (n: number) => (slope: Expression, loop: RowLoop) => {
    if (registers) {
      const [state, stage] = [STATE, buffers[n]].map((array) => loop.element(array, P));
      const operands = {
        stage: graph.sub(stage, state),
        slope: graph.mul(moduleConstant(problem, "h"), slope),
        registers: kept.map((r) => loop.element(slopeArray(r), Q)),
      };
      const [next, ...others] = registers.sums[n].map((terms) =>
        graph.sum(
          terms.map(({ factor, operand }) =>
            graph.mul(
              factor ? moduleConstant(problem, factor.text) : graph.one,
              typeof operand === "number" ? operands.registers[operand] : operands[operand],
            ),
          ),
        ),
      );
      return [
        [loop.element(buffers[n + 1], P), graph.add(state, next)] as const,
        ...others.map((value, r) => [operands.registers[r], value] as const),
      ];
    }
    const products = sums[n].map((term) =>
      graph.mul(factorOf(term), term.stage === swept[n] ? slope : loop.element(slopeArray(term.stage), Q)),
    );
    const next = [loop.element(buffers[n + 1], P), graph.add(loop.element(STATE, P), graph.sum(products))] as const;
    return kept.includes(swept[n]) ? [[loop.element(slopeArray(swept[n]), Q), slope] as const, next] : [next];
  };
  const nodes = snappedNodes(nodesOf(method), verdict);
  const stages = swept.map((i, n) => {
    const sweeps = formulas.map((formula, field) =>
      writer.row(writer.nameFor(`stage${i + 1}`, field), field, formula, buffers[n], storesFor(n)),
    );
    return code`{ node: ${surds.toNumber(nodes[i].value)}, input: ${buffers[n]}, sweeps: ${listCode(sweeps)} }`.text;
  });
  const begin = writer.row("beginStep", 0, graph.zero, STATE, (_, loop) => storesFor(0)(loop.element(OUT, Q), loop));
  const estimate =
    scheme.error &&
    arraySum({
      declarations: [declare(H, code`${TO}.t - ${FROM}.t`), ...scheme.factors],
      body: (i) => [
        assign(
          code`error[${i}]`,
          registers
            ? code`${slopeArray(0)}[${i}]`
            : sumCode(
                termCode(scheme.error!, (j): Code =>
                  j === last ? code`${TO}.dy[${i}]` : code`${slopeArray(j)}[${i}]`,
                ),
              ),
        ),
      ],
      length: code`error.length`,
    });
  const inSweeps = registers
    ? registers.sums.flat(2).map(({ factor }) => factor?.text ?? "")
    : sums.flat().map(({ factor }) => factor.text.slice(1));
  const stabilityLimit = realStabilityLimit(toDoubles(method));
  return {
    template: "grid-explicit",
    construction: "new FusedGridKernel(context, lines, fusedScheme)",
    view: {
      arrays: [
        ...new Set([...buffers.filter((buffer) => buffer !== PADDED), ...kept.map(slopeArray)].map(({ text }) => text)),
      ],
      result: buffers.at(-1)!.text,
      stages,
      begin: listCode(formulas.map(() => begin)).text,
      endsOnLastStage: booleanLiteral(last >= 0).text,
      estimate: estimate
        ? {
            ...estimate,
            parameters: parameterList(
              { from: "Point", to: "Point", error: "Float64Array" },
              new Set([...estimate.reads, "error"]),
            ),
          }
        : false,
    },
    constants: prune(scheme.constants.declarations, [...inSweeps, ...(estimate?.reads ?? [])]),
    stabilityLimit,
    estimateOrder: scheme.estimateOrder,
    remarks: [
      `A step takes ${count(swept.length, "sweep")}, each fused with the sum for the next stage.`,
      ...(registers ? [`It keeps ${count(registers.count, "sum")} in place of the slopes.`] : []),
      ...scheme.remarks,
    ],
  };
}
