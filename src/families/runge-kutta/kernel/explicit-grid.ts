// An explicit Runge-Kutta method on a grid, with one pass over memory for each stage: the sweep that finds a slope
// also forms the next stage from it.
import { surds } from "../../../algebra/surd.js";
import { booleanLiteral, code, listCode } from "../../../backends/typescript/code.js";
import { range } from "../../../common/arrays.js";
import { count } from "../../../common/words.js";
import type { Expression } from "../../../expression/graph.js";
import { routine, through } from "../../../ir/builder.js";
import { DOUBLES, sumOf, variable } from "../../../ir/nodes.js";
import { prune } from "../../../ir/passes/prune.js";
import { ERROR, FROM, intervalOf, TO } from "../../../kernels/contract.js";
import type { RowLoop } from "../../../kernels/grid/row-loop.js";
import { moduleConstant } from "../../../kernels/grid/site-function.js";
import { type GridWriter, OUT, PADDED, TO_UNKNOWN } from "../../../kernels/grid/writer.js";
import type { KernelPlan } from "../../../kernels/kernel-plan.js";
import { snappedNodes } from "../../../kernels/one-step.js";
import type { CheckResult } from "../../../theory/method.js";
import { toDoubles } from "../../../theory/one-step/tableau.js";
import { nodesOf, type RungeKutta } from "../method.js";
import { lowStoragePlan } from "./explicit-registers.js";
import { realStabilityLimit } from "./explicit.js";
import { scaledTerms, schemeOf, stagesNeeded, type Term } from "./scheme.js";

const [STATE, OTHER] = ["gridState", "otherStage"].map((name) => variable(name, DOUBLES));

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
  const arrays = new Map(
    kept.map((index) => [index, variable(`${registers ? "register" : "slope"}${index + 1}`, DOUBLES)]),
  );
  const slopeArray = (index: number) => arrays.get(index)!;
  // A sweep cannot write the array whose neighbours it reads, so the stages alternate between two.
  const buffers = [
    STATE,
    ...swept.map((_, n) => (n > 0 && n === swept.length - 1 ? STATE : n % 2 === 0 ? PADDED : OTHER)),
  ];

  const factorOf = ({ weight }: Term) =>
    graph.mul(moduleConstant(problem, "h"), weight.known === 1 ? graph.one : moduleConstant(problem, weight.name));
  const storesFor = (n: number) => (slope: Expression, loop: RowLoop) => {
    if (registers) {
      const [state, stage] = [STATE, buffers[n]].map((array) => loop.element(array));
      const operands = {
        stage: graph.sub(stage, state),
        slope: graph.mul(moduleConstant(problem, "h"), slope),
        registers: kept.map((r) => loop.element(slopeArray(r), TO_UNKNOWN)),
      };
      const [next, ...others] = registers.sums[n].map((terms) =>
        graph.sum(
          terms.map(({ factor, operand }) =>
            graph.mul(
              factor ? moduleConstant(problem, factor.name) : graph.one,
              typeof operand === "number" ? operands.registers[operand] : operands[operand],
            ),
          ),
        ),
      );
      return [
        [loop.element(buffers[n + 1]), graph.add(state, next)] as const,
        ...others.map((value, r) => [operands.registers[r], value] as const),
      ];
    }
    const products = sums[n].map((term) =>
      graph.mul(factorOf(term), term.stage === swept[n] ? slope : loop.element(slopeArray(term.stage), TO_UNKNOWN)),
    );
    const next = [loop.element(buffers[n + 1]), graph.add(loop.element(STATE), graph.sum(products))] as const;
    return kept.includes(swept[n]) ? [[loop.element(slopeArray(swept[n]), TO_UNKNOWN), slope] as const, next] : [next];
  };
  const nodes = snappedNodes(nodesOf(method), verdict);
  const stages = swept.map((i, n) => {
    const sweeps = formulas.map((formula, field) =>
      writer.row(writer.nameFor(`stage${i + 1}`, field), field, formula, buffers[n], storesFor(n)),
    );
    return code`{ node: ${surds.toNumber(nodes[i].value)}, input: ${buffers[n]}, sweeps: ${listCode(sweeps)} }`.text;
  });
  const begin = writer.row("beginStep", 0, graph.zero, STATE, (_, loop) =>
    storesFor(0)(loop.element(OUT, TO_UNKNOWN), loop),
  );
  const estimate =
    scheme.error &&
    routine("estimate", [FROM, TO, ERROR], (b) => {
      const products = scaledTerms(b, intervalOf(b).h, scheme.error!);
      b.fill(ERROR, ERROR.length, (i) =>
        registers
          ? slopeArray(0).at(i)
          : sumOf(products(scheme.error!, (j) => (j === last ? TO.field("dy") : slopeArray(j)).at(i))),
      );
    });
  const stabilityLimit = realStabilityLimit(toDoubles(method));
  return {
    template: "grid-explicit",
    construction: "new FusedGridKernel(context, lines, fusedScheme)",
    view: {
      arrays: [
        ...new Set([...buffers.filter((buffer) => buffer !== PADDED), ...kept.map(slopeArray)].map(({ name }) => name)),
      ],
      result: buffers.at(-1)!.name,
      stages,
      begin: listCode(formulas.map(() => begin)).text,
      endsOnLastStage: booleanLiteral(last >= 0).text,
      estimate: estimate ? through(estimate, prune) : false,
    },
    constants: scheme.constants.readBy([writer.functions, estimate && through(estimate, prune)]),
    stabilityLimit,
    estimateOrder: scheme.estimateOrder,
    remarks: [
      `A step takes ${count(swept.length, "sweep")}, each fused with the sum for the next stage.`,
      ...(registers ? [`It keeps ${count(registers.count, "sum")} in place of the slopes.`] : []),
      ...scheme.remarks,
    ],
  };
}
