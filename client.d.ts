// Types for any problem file. They serve until the plugin has written the file's own, which know its parameters.
declare module "*.ode" {
  type Integrator = import("methodsmith").Integrator;

  export const variables: readonly string[];
  export const solve: Integrator["solve"];
  export const createStepper: Integrator["createStepper"];
  /** These two exist only with the plugin's option `ensemble`. */
  export const solveEnsemble: import("methodsmith").EnsembleIntegrator["solveEnsemble"];
  export const solveEnsembleAsync: import("methodsmith").EnsembleIntegrator["solveEnsembleAsync"];

  export type Parameter = string;
  export type Options = NonNullable<Parameters<typeof solve>[0]>;
  export type Solution = ReturnType<typeof solve>;
  export type Stepper<_Parameter = string> = ReturnType<typeof createStepper>;
}
