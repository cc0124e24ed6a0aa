import type { MethodHeader } from "../../theory/method.js";

/** Methods of order 2 that are the trapezoidal rule in another guise, and that no tableau describes. */
export const TIME_STEPPERS = {
  "peaceman-rachford": {
    source: "Peaceman and Rachford, 1955",
    description: "alternating directions, for grid problems in two dimensions",
  },
  douglas: {
    source: "Douglas, 1962",
    description: "alternating directions, for grid problems in one to three dimensions",
  },
  "damped-crank-nicolson": {
    source: "Rannacher, 1984",
    description: "Crank-Nicolson after two implicit Euler half steps, for rough data",
  },
} as const;

export interface TimeStepper extends MethodHeader {
  readonly kind: "time-stepper";
  readonly name: keyof typeof TIME_STEPPERS;
}

export function timeStepper(name: TimeStepper["name"]): TimeStepper {
  return { kind: "time-stepper", name, source: TIME_STEPPERS[name].source };
}

export const alternates = ({ name }: TimeStepper): boolean => name !== "damped-crank-nicolson";
