import { dependsOn, reachable } from "../../expression/traverse.js";
import { switchingFunctions } from "../../problems/switching.js";
import { booleanLiteral, code, identifier, listCode, type Code } from "../../backends/typescript/code.js";
import { functionView } from "../../backends/typescript/function-view.js";
import { describeScheme, schemeView, type SchemeParts } from "../ode/module.js";
import type { ModuleText } from "../../backends/typescript/module-files.js";
import { assign } from "../../backends/typescript/statements.js";
import { render } from "../../backends/typescript/templates.js";
import { describeGridProblem, gridProblemView } from "../../kernels/grid/problem-view.js";
import { straightCode } from "../../kernels/grid/site-function.js";
import type { GridWriter } from "../../kernels/grid/writer.js";

/** How the linear systems of a steady problem are solved. */
export interface SolverPlan {
  /** The runtime's function that takes the problem, then `method`, and then the options. */
  readonly entry: string;
  readonly method: Code;
  /** Further text for the module. */
  readonly definitions?: string;
  readonly remarks: readonly string[];
}

function steadyView(writer: GridWriter) {
  return gridProblemView(writer, [
    code`signs: ${listCode(writer.discretisation.problem.fields.map(({ sign }) => sign))}`,
  ]);
}

/** A function of this name that gives the problem on a further grid. */
export function coarserProblem(writer: GridWriter, name: Code): string {
  return render("grid-coarser", { ...steadyView(writer), name: name.text });
}

export function steadyModule(writer: GridWriter, { entry, method, definitions = "", remarks }: SolverPlan): ModuleText {
  const view = { ...steadyView(writer), entry, method: method.text, definitions };
  return {
    header: [remarks, describeGridProblem(writer)],
    body: render("grid-steady", view),
    declarations: () => render("grid-declarations", view),
  };
}

export function evolutionModule(writer: GridWriter, scheme: SchemeParts, maxStableStep: number): ModuleText {
  const { problem, formulas, taps } = writer.discretisation;
  const { graph, time, span, fields, calculus } = problem;
  const data = fields.flatMap(({ sides, curved }) => [
    ...sides.flat().map((side) => side.data),
    ...(curved ? [curved] : []),
  ]);
  const roots = [...formulas, ...data];
  const switches = switchingFunctions(
    graph,
    roots,
    time,
    reachable(roots).filter((node) => taps.has(node) || calculus.isCoordinate(node)),
  );
  if (switches.length > 0) {
    const body = straightCode(problem, switches, (output, value) =>
      assign(code`${identifier("values")}[${output}]`, value),
    );
    writer.functions.push(
      functionView("switchValues", { parameters: "Float64Array", at: "Point", values: "Float64Array" }, "void", body),
    );
  }
  const own = [
    ...(span ? [code`span: ${listCode(span)}`] : []),
    code`dependsOnTime: ${booleanLiteral(roots.some((root) => dependsOn(root, (node) => node === time)))}`,
    code`maxStableStep`,
    ...(switches.length > 0 ? [code`switches: { count: ${switches.length}, values: switchValues }`] : []),
    code`createScheme`,
  ];
  const kernel = schemeView(scheme);
  const view = {
    ...gridProblemView(writer, own),
    scheme: { ...kernel, linesParameter: kernel.construction.includes("lines") ? "lines: MethodOfLines" : "" },
    maxStableStep: `${maxStableStep}`,
  };
  return {
    header: [describeScheme(scheme), describeGridProblem(writer)],
    body: render("grid-evolution", view),
    declarations: () => render("grid-declarations", view),
  };
}
