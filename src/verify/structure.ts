// What a symplectic method keeps, measured on its emitted kernel.
import { range, total } from "../common/arrays.js";
import type { Integrator } from "./load.js";

export interface StructureKept {
  /** The largest entry of MᵀJM − J, for the Jacobian M of one step. */
  readonly symplecticityDefect: number;
  /** The largest change in the energy over the first tenth of a long run, and over all of it. */
  readonly earlyEnergyError: number;
  readonly energyError: number;
  readonly steps: number;
  readonly passed: boolean;
}

const START = "positions: x, y\nmomenta: u, v\nx(0) = 0.1; y(0) = 0.2; u(0) = 0.3; v(0) = 0.1\nt = 0..1";

/** Hénon and Heiles's potential, at an energy at which orbits are regular. */
export const HAMILTONIANS = {
  separable: `H = (u^2 + v^2 + x^2 + y^2)/2 + x^2*y - y^3/3\n${START}`,
  all: `H = ((1 + y^2)*u^2 + v^2 + x^2 + y^2)/2 + x^2*y - y^3/3 + x*v/5\n${START}`,
};

/** So long that a method which is not symplectic shows it. */
const STEP = 0.3;
const STEPS = 20_000;

/** Differences of fourth order with this nudge are good to about 10⁻¹². */
const NUDGE = 1e-3;
const MOST_DEFECT = 1e-10;

/** `digits` are those to which the method is symplectic. */
export function measureStructure({ solve }: Integrator, stages: number, digits: number): StructureKept {
  const start = solve({ span: [0, 0] }).y;
  const stepped = (j: number, times: number) =>
    solve({ y0: start.with(j, start[j] + times * NUDGE), span: [0, STEP], step: STEP }).y;
  const columns = Array.from(start, (_, j) => {
    const [farLeft, left, right, farRight] = [-2, -1, 1, 2].map((times) => stepped(j, times));
    return start.map((__, i) => (8 * (right[i] - left[i]) - (farRight[i] - farLeft[i])) / (12 * NUDGE));
  });
  const half = start.length / 2;
  const area = (a: Float64Array, b: Float64Array) =>
    total(range(0, half).map((k) => a[k] * b[half + k] - a[half + k] * b[k]));
  const symplecticityDefect = Math.max(
    ...columns.flatMap((a, i) =>
      columns.map((b, j) => Math.abs(area(a, b) - Number(j === i + half) + Number(i === j + half))),
    ),
  );
  const steps = Math.min(STEPS, 10 * Math.ceil((2 * STEPS) / stages));
  const [earlyEnergyError, energyError] = [steps / 10, steps].map((count) => {
    const run = solve({ span: [0, count * STEP], step: STEP, trackEnergy: true });
    return run.status === "ok" ? run.energyError! : Infinity;
  });
  const rounding = 10 ** -Math.min(digits, 15);
  // A drift would make the second ten times the first.
  const passed =
    symplecticityDefect < MOST_DEFECT + 10 * rounding && energyError < 3 * earlyEnergyError + steps * rounding;
  return { symplecticityDefect, earlyEnergyError, energyError, steps, passed };
}
