// Derives what a method's name leaves open, for one operator.
import { modulus } from "../../algebra/complex.js";
import { sortedBy } from "../../common/arrays.js";
import { InputError, Refusal } from "../../common/errors.js";
import { listed, quoted } from "../../common/words.js";
import type { Extremes } from "./box-spectrum.js";
import { isPlain, plainMultigrid, planCycle } from "./multigrid-plan.js";
import { extremesOf, IDENTITY, jacobiEigenvalue, type Operator } from "./operator.js";
import { leastAt, sorFactor, symmetricOmega, wachspressShifts, youngOmega } from "./parameters.js";
import type { IterationSpec } from "./spec.js";
import {
  hasAdjoint,
  isSymmetricStep,
  jacobiStep,
  KRYLOV_METHODS,
  product,
  reversed,
  sweepStep,
  symmetrised,
  type Solver,
  type Step,
} from "./step.js";
import { axesByStrength } from "./weights.js";

const DEFAULTS = { restart: 30, shifts: 8, degree: 4 };

/** An estimate of the top of a spectrum falls a little short, and past the top Chebyshev's polynomials grow. */
const ESTIMATE_MARGIN = 1.002;

const NEED_SYMMETRY = ["steepest-descent", "cg", "cr", "minres", "chebyshev"];

function blockOf({ ordering = "lexicographic", along }: IterationSpec, { axes, stencils }: Operator): number[] {
  const size = ordering.endsWith("plane") ? 2 : ordering === "line" || ordering === "zebra" ? 1 : 0;
  if (size === 0 && along !== undefined) throw new InputError("along applies only to an ordering by lines or planes");
  if (size > axes.length)
    throw new InputError(`ordering=${ordering} needs a grid of ${size > 1 ? "two or three dimensions" : "some kind"}`);
  if (size === 0) return [];
  const strongest = stencils().length > 0 ? axesByStrength(stencils()[0]) : [0, 1];
  const block = along === undefined ? strongest.slice(0, size) : [...new Set(along)].map((name) => axes.indexOf(name));
  if (block.length !== size || block.includes(-1))
    throw new InputError(`along must name ${size > 1 ? "two" : "one"} of ${listed(axes)}, not ${quoted(along!)}`);
  return block.sort();
}

function sweepsOf(spec: IterationSpec, operator: Operator, given: number | undefined): Step {
  const { name, ordering = "lexicographic" } = spec;
  const block = blockOf(spec, operator);
  const isPair = name === "ssor" || ordering === "symmetric";
  const isColoured = /red|zebra/.test(ordering);
  const derived = () => {
    // The middle of a symmetric pair of coloured sweeps repeats a colour, and gains nothing from over-relaxation.
    if (name === "gauss-seidel" || (isPair && isColoured)) return 1;
    const mu = jacobiEigenvalue(operator, block);
    if (isPair) return symmetricOmega(modulus(mu));
    // Young's theory assumes real eigenvalues, which nothing then assures.
    if (!operator.facts().symmetric && mu.basis !== "closed form") {
      const trials = [1, 0.75, 0.5, 0.25, 0].map((share) => 1 + share * (youngOmega(mu.re) - 1));
      return sortedBy(trials, (omega) => operator.power(sweepStep({ omega, isColoured, block })))[0];
    }
    return mu.im === 0 ? youngOmega(mu.re) : leastAt((omega) => sorFactor(mu, omega), 0, 2, 1e-9);
  };
  const sweep = sweepStep({ omega: given ?? derived(), isColoured, isBackward: ordering === "backward", block });
  return isPair ? symmetrised(sweep) : sweep;
}

/** The damping that balances the two ends of the spectrum. */
function bestDamping(operator: Operator, step: Step): number | undefined {
  const extremes = extremesOf(operator, step);
  return extremes && extremes.low * extremes.high > 0 ? 2 / (extremes.low + extremes.high) : undefined;
}

function jacobiOmega(operator: Operator): number {
  const mu = operator.box?.spectrum?.jacobiEigenvalue([]);
  if (mu && mu.im !== 0)
    return leastAt(
      (omega) => Math.max(...[-1, 1].map((sign) => Math.hypot(1 - omega + sign * omega * mu.re, omega * mu.im))),
      0,
      1,
      1e-9,
    );
  // Such a spectrum is symmetric about 1.
  const { consistentlyOrdered, singular } = operator.facts();
  return consistentlyOrdered && !singular
    ? 1
    : (bestDamping(operator, jacobiStep()) ??
        (operator.axes.length > 0 ? [1, 0.8].find((omega) => operator.power(jacobiStep(omega)) < 1 - 1e-9) : 1) ??
        1);
}

function chebyshevBounds(spec: IterationSpec, operator: Operator, step: Step): Extremes {
  const found = spec.low && spec.high ? undefined : extremesOf(operator, step);
  const margin = found?.basis === "closed form" ? 1 : ESTIMATE_MARGIN;
  const { low = found?.low, high = found && found.high * margin } = spec;
  if (low === undefined || high === undefined)
    throw new Refusal(
      "Chebyshev's weights need a real spectrum, and the matrix is not symmetric: give low and high, or use gmres",
    );
  if (!(low > 0))
    throw new Refusal(
      "Chebyshev's weights need a positive spectrum, and the matrix is not positive definite: use minres",
    );
  if (high < low) throw new InputError("high must be above low");
  return { low, high };
}

/** The iteration inside a method, which must be symmetric for some. */
function innerStep({ name, parts: [part], low, high }: IterationSpec, operator: Operator): Step | undefined {
  const needsSymmetry = NEED_SYMMETRY.includes(name) && !(low && high);
  // A factor in front changes nothing here, so none is derived.
  const step =
    part &&
    planStep(part, operator, {
      isSymmetric: needsSymmetry,
      omega: ["richardson", "jacobi"].includes(part.name) ? 1 : undefined,
    });
  if (step && needsSymmetry && !isSymmetricStep(step)) {
    const advice =
      part.name === "multigrid"
        ? "take a V- or W-cycle with as many sweeps after as before"
        : hasAdjoint(step)
          ? `take (symmetric:${part.name}), or gmres`
          : "take gmres";
    throw new Refusal(`${name} needs a symmetric preconditioner, and this ${part.name} is none: ${advice}`);
  }
  if (step && name === "bicg" && !hasAdjoint(step))
    throw new Refusal(`bicg needs the adjoint of its preconditioner, and this ${part.name} has none: take bicgstab`);
  return step;
}

export interface Role {
  /** Stands in for a weight that would be derived. */
  readonly omega?: number;
  readonly isSymmetric?: boolean;
  readonly isSmoother?: boolean;
}

export function planStep(spec: IterationSpec, operator: Operator, role: Role = {}): Step {
  const { name, parts, omega = role.omega } = spec;
  const inner = () =>
    parts.map((part) => planStep(part, operator, name === "damped" ? { ...role, omega: role.omega && 1 } : role));
  switch (name) {
    case "richardson": {
      const best = omega ?? bestDamping(operator, IDENTITY);
      if (best === undefined)
        throw new Refusal(
          "Richardson's weight can be derived only for a definite matrix with a real spectrum: give omega",
        );
      return { kind: name, omega: best };
    }
    case "jacobi":
      return jacobiStep(omega ?? jacobiOmega(operator));
    case "gauss-seidel":
    case "sor":
    case "ssor":
      return sweepsOf(spec, operator, name === "gauss-seidel" ? spec.omega : omega);
    case "kaczmarz":
      return { kind: name, omega: spec.omega ?? 1, isBackward: false };
    case "ilu":
    case "ic":
    case "mic":
      return { kind: "incomplete", moved: Number(name === "mic") };
    case "adi": {
      if (operator.axes.length === 0) throw new InputError("adi needs a grid problem");
      const { low, high } = operator.partExtremes();
      // A smoother need damp only the upper half of each axis's spectrum.
      const shifts = role.isSmoother
        ? wachspressShifts(high / 2, high, spec.shifts ?? 1)
        : wachspressShifts(low, high, spec.shifts ?? DEFAULTS.shifts);
      return { kind: name, shifts };
    }
    case "product":
      return product(...inner());
    case "adjoint":
      return reversed(inner()[0]);
    case "symmetric":
      return symmetrised(inner()[0]);
    case "damped": {
      const [step] = inner();
      return { kind: name, step, omega: omega ?? bestDamping(operator, step) ?? 1 };
    }
    case "chebyshev": {
      const step = innerStep(spec, operator) ?? IDENTITY;
      return {
        kind: "polynomial",
        step,
        ...chebyshevBounds(spec, operator, step),
        degree: spec.degree ?? DEFAULTS.degree,
      };
    }
    case "multigrid":
    case "two-grid":
      if (role.isSmoother) throw new InputError("multigrid cannot be its own smoother");
      return planCycle(spec, operator, role.isSymmetric ?? false, planStep).step;
    default:
      throw new InputError(`${name} is not a linear iteration, so it cannot stand inside another method`);
  }
}

export function planSolver(spec: IterationSpec, operator: Operator): Solver {
  const name = KRYLOV_METHODS.find((own) => own === spec.name);
  if (name) return { kind: "krylov", name, restart: spec.restart ?? DEFAULTS.restart, step: innerStep(spec, operator) };
  if (spec.name === "direct") return { kind: "direct" };
  if (spec.name === "chebyshev" && !spec.degree) {
    const step = innerStep(spec, operator) ?? IDENTITY;
    return { kind: "chebyshev", step, ...chebyshevBounds(spec, operator, step) };
  }
  if (isPlain(spec)) return plainMultigrid(spec, operator, DEFAULTS.restart, planStep);
  return { kind: "stationary", step: planStep(spec, operator), isNested: spec.nested };
}
