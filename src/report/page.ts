// One page that needs no network and runs no script.
import { emit } from "../api/emit.js";
import { MARKUP_MARK } from "../backends/typescript/module-files.js";
import { render } from "../backends/typescript/templates.js";
import type { MethodLike } from "../catalog/load.js";
import { listed, oneLine, shortened } from "../common/words.js";
import { roleOf } from "../families/index.js";
import { describeSize } from "../theory/method.js";
import { FIGURES } from "./plot.js";
import {
  describeOrder,
  formulasOf,
  ITERATION_PROPERTIES,
  METHOD_PROPERTIES,
  propertyRows,
  type Row,
} from "./properties.js";
import { attempted, type ReportOptions, type Scene, sceneOf, type Subject } from "./subject.js";
import { figureAsSvg } from "./svg.js";
import { mathStyles, typeset } from "./typeset.js";

const MOST_CODE = 200_000;

function codeOf(scene: Scene, { name, method }: Subject): string | undefined {
  const [integrator, iterative, direct] = (["integrator", "iteration", "factorisation"] as const).map((role) =>
    roleOf(method, role),
  );
  const runs = integrator ?? iterative ?? direct ?? roleOf(method, "spatial")?.module;
  const { problem } = scene;
  const isForProblem =
    problem?.kind === "initial-value" || (problem?.kind === "grid" && !problem.isSteady)
      ? integrator
      : (iterative ?? (problem?.kind === "matrix" && direct));
  const text = runs
    ? attempted(
        scene,
        `The code of ${name}`,
        () => emit(method, { problem: isForProblem ? problem : undefined })[0].text,
      )
    : undefined;
  return text && text.length > MOST_CODE
    ? `${text.slice(0, text.lastIndexOf("\n", MOST_CODE))}\n// The rest is left out; \`emit\` writes it.`
    : text;
}

function methodView(scene: Scene, subject: Subject) {
  const { name, method, analysis, iteration } = subject;
  const fails = analysis ? !analysis.holds : iteration?.converges === false;
  return {
    name: oneLine(name),
    source: method.source ?? "",
    fails,
    mark: fails ? "FAILS" : analysis ? "OK" : "",
    verdict: analysis ? `${describeSize(analysis)}, ${describeOrder(analysis)}` : (iteration?.description ?? ""),
    findings: (analysis ?? iteration)?.findings ?? [],
    suspects: (analysis?.suspects ?? []).map(({ slip = "", repair, ...suspect }) => ({
      ...suspect,
      slip,
      repair: `${repair}`,
    })),
    blocks: iteration ? [] : typeset(method).map(({ remark = "", math = "" }) => ({ remark, math })),
    formulas: analysis ? formulasOf(analysis).join("\n") : "",
    code: codeOf(scene, subject) ?? "",
  };
}

function tableView<T>(
  properties: readonly Row<T>[],
  subjects: readonly Subject[],
  valuesOf: (subject: Subject) => T | undefined,
) {
  const own = subjects.filter(valuesOf);
  const rows = propertyRows(
    properties,
    own.map((subject) => valuesOf(subject)!),
  );
  return own.length > 0
    ? [{ names: own.map(({ name }) => oneLine(name)), rows: rows.map(([label, ...cells]) => ({ label, cells })) }]
    : [];
}

/** A self-contained HTML page on these methods, alone or on a problem. */
export function report(methods: readonly MethodLike[], options: ReportOptions = {}): string {
  const scene = sceneOf(methods, options);
  const { subjects, problem } = scene;
  const figures = Object.values(FIGURES).flatMap((draw) => draw(scene));
  const views = subjects.map((subject) => methodView(scene, subject));
  return render("report.html", {
    mark: MARKUP_MARK,
    title: shortened(listed(views.map(({ name }) => name)), 200),
    problem: problem ? oneLine(problem.name ?? "the given problem") : "",
    mathStyles: views.some(({ blocks }) => blocks.some(({ math }) => math)) ? mathStyles() : "",
    methods: views,
    tables: [
      ...tableView(METHOD_PROPERTIES, subjects, ({ analysis }) => analysis),
      ...tableView(ITERATION_PROPERTIES, subjects, ({ iteration }) => iteration),
    ],
    figures: figures.map((figure, k) => ({
      title: oneLine(figure.title),
      caption: figure.caption ?? "",
      svg: figureAsSvg(figure, `figure-${k + 1}`),
    })),
    hasCode: views.some(({ code }) => code),
    omissions: scene.omissions,
  });
}
