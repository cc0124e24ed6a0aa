// A kernel and a problem as the text of an integrator.
import { credit, type ModuleText } from "../../backends/typescript/module-files.js";
import { render } from "../../backends/typescript/templates.js";
import { count } from "../../common/words.js";
import type { JacobianPattern } from "../../kernels/jacobian-pattern.js";
import type { SchemeParts } from "../../kernels/kernel-plan.js";
import type { Model } from "../../kernels/model.js";
import { describeSize } from "../../theory/method.js";
import { ensembleView, threadSource } from "./ensemble.js";
import { equationsView } from "./equations-view.js";
import { problemView } from "./problem-view.js";

export interface IntegratorParts {
  /** A second takes over while the problem is stiff. */
  readonly schemes: readonly SchemeParts[];
  readonly model?: Model;
  /** Present if there is a model, and a scheme is implicit. */
  readonly pattern?: JacobianPattern;
  /** Sentences about the problem, for the header. */
  readonly remarks: readonly string[];
  /** Runs on the small runtime. */
  readonly isLean?: boolean;
  /** Also solves many members at once. */
  readonly hasEnsemble?: boolean;
  /** Leaves out the program of the ensemble's threads, which takes long to write. */
  readonly isUnthreaded?: boolean;
}

/** Why the small runtime cannot serve, if it cannot. */
export function obstacleToLean({ schemes, model, pattern }: IntegratorParts): string | undefined {
  if (!model) return "it needs a problem";
  if (pattern || schemes.length > 1 || !schemes[0].plan.runsLean) return "it needs an explicit Runge-Kutta method";
  const { events, switches } = problemView(model, false);
  return events || switches ? "it takes no events, and no terms that switch in time" : undefined;
}

export function describeScheme({ method, verdict, plan }: SchemeParts, position = 0): string[] {
  const { order, embeddedOrder, exact, digits, holds } = verdict;
  const orders = `order ${order}${embeddedOrder === null ? "" : ` with an embedded order ${embeddedOrder}`}`;
  const certainty = verdict.findings.some(({ code }) => code === "theorem")
    ? "by a theorem"
    : exact
      ? "proved exactly"
      : `holding to ${digits} digits`;
  return [
    `${position === 0 ? "Method" : "Method while the problem is stiff"}: ${method.name ?? "unnamed"}; ${describeSize(verdict)}, ${orders}, ${certainty}.`,
    ...credit(method.source),
    ...(holds ? [] : ["It FAILS its check, and was emitted by force."]),
    ...plan.remarks,
  ];
}

export function schemeView({ plan, verdict, highestIndex }: SchemeParts) {
  const { estimateOrder, stabilityLimit, isSplit } = plan;
  return {
    constants: plan.constants ?? "",
    template: () => plan.template,
    construction: plan.construction,
    kernel: { ...plan.view, highestIndex: `${highestIndex ?? 0}` },
    members: Object.entries({ order: verdict.order, estimateOrder, stabilityLimit, highestIndex, isSplit }).flatMap(
      ([key, value]) => (value === undefined ? [] : `${key}: ${value},`),
    ),
  };
}

export function integratorModule({
  schemes,
  model,
  pattern,
  remarks,
  isLean = false,
  hasEnsemble,
  isUnthreaded,
}: IntegratorParts): ModuleText & { readonly laneObstacle?: string } {
  const systems = schemes.flatMap(({ plan }) => plan.linearSystems ?? []);
  const equations = model && pattern ? equationsView(model, pattern, systems) : undefined;
  const problem = model?.problem;
  const problemLines = [
    problem
      ? `Problem: ${problem.name ?? "unnamed"}; ${count(problem.variables.length, "equation")}.`
      : "Problem: any, given as a function.",
    ...credit(problem?.source),
    ...remarks,
    ...(equations ? [equations.remark] : []),
  ];
  const givenTypes = model
    ? []
    : [
        "FunctionProblem",
        ...(systems.length > 0 ? ["ImplicitProblem"] : []),
        ...(schemes[0].plan.isSplit ? ["SplitProblem"] : []),
      ];
  const optionsType = (name: string) =>
    isLean ? `Omit<${name}<Parameter>, "events" | "trackEnergy">` : [`${name}<Parameter>`, ...givenTypes].join(" & ");
  // The small runtime has no step doubling of its own, so that modules with an estimate do not carry it.
  const doubled = (construction: string) =>
    `context.hasFixedSteps ? ${construction} : new StepDoubling(${construction}, context.size)`;
  const view = {
    isLean,
    solveOptions: optionsType("SolveOptions"),
    stepperOptions: optionsType("StepperOptions"),
    schemes: schemes.map((scheme, position) => ({
      key: position === 0 ? "scheme" : "stiffScheme",
      ...schemeView(scheme),
      ...(isLean && scheme.plan.estimateOrder === undefined && { construction: doubled(scheme.plan.construction) }),
    })),
    equations: equations ?? false,
    problem: model ? problemView(model, !schemes[0].plan.ownsEquations && !equations?.stiffPart) : false,
  };
  const ensemble = hasEnsemble && model ? ensembleView(schemes, model) : false;
  const body = render("integrator", { ...view, ensemble });
  return {
    header: [...schemes.map(describeScheme), [...problemLines, ...(ensemble ? [ensemble.remark] : [])]],
    body: ensemble && !isUnthreaded ? `${body}\n${render("threads", { source: threadSource(body) })}` : body,
    laneObstacle: ensemble ? ensemble.obstacle : undefined,
    declarations: () => render("integrator-declarations", { ...view, ensemble }),
  };
}
