// What the templates need of a grid problem, whatever the method: the members of `EmittedGrid`.
import {
  blockCode,
  booleanLiteral,
  code,
  type Code,
  listCode,
  stringLiteral,
  wrapped,
} from "../../backends/typescript/code.js";
import { credit } from "../../backends/typescript/module-files.js";
import { isPlainQuotient } from "../../backends/typescript/print-value.js";
import { count } from "../../common/words.js";
import { partial } from "../../expression/differentiate.js";
import { type Expression, isZero } from "../../expression/graph.js";
import { dependsOn } from "../../expression/traverse.js";
import type { Unknown } from "../../problems/grid/problem.js";
import type { GridWriter } from "./writer.js";

function fieldCode(writer: GridWriter, { sides, curved, initial }: Unknown, field: number): Code {
  const { discretisation } = writer;
  const { graph, time } = discretisation.problem;
  const datum = (value: Expression) => {
    const rate = dependsOn(value, (node) => node === time)
      ? code`, rate: ${writer.site("boundary", partial(graph, value, time))}`
      : code``;
    return code`{ value: ${writer.site("boundary", value)}${rate} }`;
  };
  const sideLists = sides.map((ends, axis) =>
    blockCode(
      code`[`,
      ends.map(({ kind, data, coupling }, end) => {
        const ghosts = discretisation
          .closure(field, axis, end)
          .map((weights) =>
            listCode(
              weights.map((weight) =>
                isPlainQuotient(weight) ? code`${Number(weight.num)} / ${Number(weight.den)}` : weight.toNumber(),
              ),
            ),
          );
        const members = [
          code`kind: ${stringLiteral(kind)}`,
          ...(kind === "free" ? [] : [code`data: ${datum(data)}`]),
          ...(isZero(coupling) ? [] : [code`coupling: ${writer.site("coupling", coupling)}`]),
          code`ghosts: ${listCode(ghosts)}`,
        ];
        return code`{ ${wrapped(members, code`,`)} }`;
      }),
      code`]`,
    ),
  );
  return blockCode(
    code`{`,
    [
      code`sides: ${blockCode(code`[`, sideLists, code`]`)}`,
      ...(curved ? [code`curved: ${datum(curved)}`] : []),
      ...(initial ? [code`initial: ${writer.site("initial", initial)}`] : []),
    ],
    code`}`,
  );
}

/** Call this last, as the sweeps of a kernel may add tables. `own` are further members of the object. */
export function gridProblemView(writer: GridWriter, own: readonly Code[]) {
  const { discretisation, layout } = writer;
  const { problem, formulas, mass, isLinear } = discretisation;
  const { fields, parameters, margin } = problem;
  const axes = layout.axes.slice(0, layout.dimension);
  const axisCode = ({ name, start, end, intervals }: (typeof axes)[number]) =>
    code`{ name: ${stringLiteral(name)}, start: ${start}, end: ${end}, intervals: ${intervals} }`;
  const names = parameters.map(({ name }) => stringLiteral(name));
  const degree = Math.max(2, discretisation.closureDegree(2));
  const members = [
    code`axes: ${blockCode(
      code`[`,
      axes.map(
        ({ ghosts, isPeriodic }, k) =>
          code`{ ...axes[${k}], ghosts: ${ghosts}, isPeriodic: ${booleanLiteral(isPeriodic)} }`,
      ),
      code`]`,
    )}`,
    code`parameters: new Map<string, number>(${listCode(parameters.map(({ value }, k) => code`[${names[k]}, ${value}]`))})`,
    code`formulas: ${writer.operator("equation", formulas)}`,
    code`isLinear: ${booleanLiteral(isLinear)}`,
    ...(mass ? [code`mass: ${writer.operator("mass", mass)}`] : []),
    code`fields: ${blockCode(
      code`[`,
      fields.map((field, k) => fieldCode(writer, field, k)),
      code`]`,
    )}`,
    ...(margin ? [code`region: { margin: ${writer.site("region", margin)}, degree: ${degree} }`] : []),
    code`tables: ${listCode([...writer.tables.values()].map(({ isLine, value }) => code`{ isLine: ${booleanLiteral(isLine)}, value: ${value} }`))}`,
    code`padded`,
    ...own,
  ];
  return {
    isSteady: problem.isSteady,
    parameterType: wrapped(names, code` |`).text || "never",
    axes: blockCode(code`[`, axes.map(axisCode), code`]`).text,
    fields: listCode(fields.map(({ name }) => stringLiteral(name))).text,
    paddedLength: `${writer.paddedLength}`,
    functions: writer.functions,
    object: blockCode(code`{`, members, code`}`).text,
  };
}

export function describeGridProblem({ discretisation }: GridWriter): string[] {
  const { name = "unnamed", source, fields, axes, draft } = discretisation.problem;
  return [
    `Problem: ${name}; ${count(fields.length, "field")} on ${axes.map(({ intervals }) => intervals).join(" × ")} intervals, by ${discretisation.description}.`,
    ...draft.equations.map(({ text }) => `Equation: ${text}`),
    ...credit(source),
  ];
}
