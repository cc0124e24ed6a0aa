import { booleanLiteral, code, type Code, listCode } from "../../backends/typescript/code.js";
import type { ModuleText } from "../../backends/typescript/module-files.js";
import { render } from "../../backends/typescript/templates.js";
import { dependsOn, reachable } from "../../expression/traverse.js";
import { AT } from "../../kernels/contract.js";
import { describeGridProblem, gridProblemView } from "../../kernels/grid/problem-view.js";
import { PARAMETERS, siteArrayFunction, VALUES } from "../../kernels/grid/site-function.js";
import type { GridWriter } from "../../kernels/grid/writer.js";
import type { SchemeParts } from "../../kernels/kernel-plan.js";
import { switchingFunctions } from "../../problems/switching.js";
import { describeScheme, schemeView } from "../ode/module.js";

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
  if (switches.length > 0)
    writer.functions.push(siteArrayFunction(problem, "switchValues", [PARAMETERS, AT, VALUES], switches));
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
