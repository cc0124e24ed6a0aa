// A planned solver as an expression in the runtime's iterations, for a system named `system`.
import {
  blockCode,
  booleanLiteral,
  code,
  type Code,
  identifier,
  join,
  listCode,
  stringLiteral,
} from "../../../backends/typescript/code.js";
import { cycleIn, type CycleStep, needsEntries, reversed, type Solver, type Step } from "../step.js";

/** The system that a step works on. */
export interface Target {
  readonly name: Code;
  /** Whether it is a `StencilSystem`, which has no entries. */
  readonly isStencil: boolean;
  /** Its norm over the finest grid's, if it is one of a cycle's. */
  readonly unit?: Code;
}

const [SYSTEM, MATRIX, LEVEL] = ["system", "matrix", "level"].map(identifier);

export const finest = (isStencil: boolean): Target => ({ name: SYSTEM, isStencil });

const COARSEST_UNKNOWNS = 30;

const KRYLOV_FUNCTIONS: Readonly<Record<string, string>> = {
  "steepest-descent": "steepestDescent",
  cg: "conjugateGradients",
  cr: "conjugateResiduals",
};

const lacksEntries = (step: Step, { isStencil }: Target) =>
  isStencil && (needsEntries(step) || (step.kind === "cycle" && !step.grids));

function cycleCode(step: CycleStep, target: Target): Code {
  const { name, isStencil } = target;
  const level = { name: LEVEL, isStencil, unit: code`(${LEVEL}.norm / ${name}.norm)` };
  const smoother = (own: Step) =>
    own.kind === "product" && own.steps.length === 0
      ? code`() => inTurn()`
      : code`(${LEVEL}) => ${iterationCode(own, level)}`;
  const inverse = step.levels < Infinity || !isStencil ? code`inverseOf` : code`roughInverseOf`;
  const coarsen = isStencil
    ? code`rediscretised`
    : code`galerkin({ isLinear: ${booleanLiteral(step.coarse === "galerkin")}, isSelective: ${booleanLiteral(step.isSelective)}, coarsest: ${step.coarse === "galerkin" || step.levels < Infinity ? 1 : COARSEST_UNKNOWNS} })`;
  const members = [
    code`cycle: ${stringLiteral(step.cycle)}`,
    code`levels: ${step.levels}`,
    code`before: ${smoother(step.before)}`,
    code`after: ${smoother(step.after)}`,
    code`coarsen: ${coarsen}`,
    code`solveCoarsest: (${LEVEL}) => correcting(${LEVEL}, ${isStencil ? code`onMatrix(${LEVEL}, ${inverse})` : code`${inverse}(${LEVEL})`})`,
  ];
  return code`multigrid(${name}, ${blockCode(code`{`, members, code`}`)})`;
}

/** A `Preconditioner`. */
export function preconditionerCode(step: Step, target: Target): Code {
  const { name, unit } = target;
  if (lacksEntries(step, target))
    return code`onMatrix(${name}, (${MATRIX}) => ${preconditionerCode(step, { name: MATRIX, isStencil: false, unit })})`;
  if (step.kind === "incomplete") return code`incompleteLu(${name}, ${step.moved})`;
  if (step.kind === "adi" && step.shifts.length === 1)
    return code`alternatingDirections(${name}, ${step.shifts[0]}${unit ? code` * ${unit}` : code``})`;
  return code`fromZero(${iterationCode(step, target)})`;
}

const singleShifts = (step: Step): Step[] =>
  step.kind === "adi" ? step.shifts.map((shift) => ({ ...step, shifts: [shift] })) : [step];

/** An `Iteration`. */
export function iterationCode(step: Step, target: Target): Code {
  const { name, unit } = target;
  const inTurn = (steps: readonly Step[]) =>
    code`inTurn${blockCode(
      code`(`,
      steps.map((own) => iterationCode(own, target)),
      code`)`,
    )}`;
  if (step.kind === "adi" && step.shifts.length > 1) return inTurn(singleShifts(step));
  if (step.kind === "adi" || step.kind === "incomplete" || lacksEntries(step, target))
    return code`correcting(${name}, ${preconditionerCode(step, target)})`;
  switch (step.kind) {
    case "richardson":
      return code`richardson(${name}, ${step.omega}${unit ? code` / ${unit}` : code``})`;
    case "jacobi":
      return code`jacobi(${name}, ${step.omega})`;
    case "sweep": {
      const sweep = code`{ omega: ${step.omega}, isColoured: ${booleanLiteral(step.isColoured)}, isBackward: ${booleanLiteral(step.isBackward)} }`;
      return step.block.length > 0
        ? code`blockGaussSeidel(${name}, ${listCode(step.block)}, ${sweep})`
        : code`gaussSeidel(${name}, ${sweep})`;
    }
    case "kaczmarz":
      return code`kaczmarz(${name}, { omega: ${step.omega}, isBackward: ${booleanLiteral(step.isBackward)} })`;
    case "product":
      return inTurn(step.steps);
    case "damped":
      return code`dampedIteration(${name}, ${iterationCode(step.step, target)}, ${step.omega})`;
    case "polynomial":
      return code`chebyshevPolynomial(${name}, ${iterationCode(step.step, target)}, ${step.low}, ${step.high}, ${step.degree})`;
    case "cycle":
      return code`${cycleCode(step, target)}.cycle`;
  }
}

/** A `LinearSolver`. On a stencil it may read `isFromZero`. */
export function solverCode(solver: Solver, target: Target): Code {
  const { name } = target;
  if (solver.kind === "direct") return code`direct(${name})`;
  if (solver.kind === "chebyshev")
    return code`chebyshev(${name}, ${iterationCode(solver.step, target)}, ${solver.low}, ${solver.high})`;
  if (solver.kind === "stationary") {
    const cycle = solver.isNested && cycleIn(solver.step);
    if (cycle && !lacksEntries(cycle, target))
      return code`nestedCycles(${name}, ${cycleCode(cycle, target)}, ${target.isStencil ? identifier("isFromZero") : code`true`})`;
    const first = cycle
      ? code`, correcting(${name}, onMatrix(${name}, (${MATRIX}) => fromZero(${cycleCode(cycle, { name: MATRIX, isStencil: false })}.nested)))`
      : code``;
    return code`stationary(${name}, ${blockCode(
      code`[`,
      singleShifts(solver.step).map((step) => iterationCode(step, target)),
      code`]`,
    )}${first})`;
  }
  const { step, restart } = solver;
  const transposed = { ...target, name: code`${name}.transposed()` };
  const values = [
    name,
    ...(["accelerated", "gmres", "gcr"].includes(solver.name) ? [code`${restart}`] : []),
    ...(["bicg", "lsqr"].includes(solver.name) ? [transposed.name] : []),
    ...(step ? [preconditionerCode(step, target)] : []),
    ...(step && solver.name === "bicg" ? [preconditionerCode(reversed(step), transposed)] : []),
  ];
  return code`${identifier(KRYLOV_FUNCTIONS[solver.name] ?? solver.name)}(${join(values, code`, `)})`;
}
