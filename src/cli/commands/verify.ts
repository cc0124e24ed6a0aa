import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { refuseGridOptions, type GridOptions } from "../../domains/grid/options.js";
import { verifyOnGrid } from "../../domains/grid/verify.js";
import { verifyIteration } from "../../domains/iteration/verify.js";
import { verifyKernel } from "../../domains/matrix/kernels.js";
import { AUTO } from "../../catalog/load.js";
import { loadAnyProblem } from "../../formats/load-problem.js";
import { verify, type VerifyOptions } from "../../domains/ode/verify.js";
import { plot, plotResult, type Plottable } from "../../report/plot.js";
import {
  examples,
  jsonOption,
  METHOD_HELP,
  readingOption,
  shapeOption,
  wholeNumber,
  withGridOptions,
} from "../arguments.js";
import { describeIterationVerification } from "../describe-iteration.js";
import { describeKernelVerification } from "../describe-matrix.js";
import { describeGridVerification, describeVerification } from "../describe-verification.js";
import { runnableMethod, sharedSetOption, withSettingsShared } from "../method-io.js";
import { plotOption, save } from "../pictures.js";
import type { Terminal } from "../terminal.js";

interface VerifyFlags extends VerifyOptions, Omit<GridOptions, "set"> {
  readonly set?: Readonly<Record<string, string>>;
  readonly problem?: string;
  readonly plot?: string;
  readonly reading?: number;
  readonly json?: boolean;
}

export function addVerify(program: Command, terminal: Terminal): void {
  withGridOptions(program.command("verify"))
    .description("run the emitted kernel, and measure its order, or the rate of an iteration")
    .argument("[method]", `${METHOD_HELP}; with --problem it may be left out`)
    .option("--problem <file>", "a grid problem or a matrix, on which the orders or the rate are measured")
    .addOption(sharedSetOption())
    .option("--order <p>", "the order to expect", wholeNumber)
    .addOption(shapeOption())
    .addOption(readingOption())
    .addOption(plotOption("the errors or the residuals"))
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "verify dopri5",
        "verify svd:4,3",
        "verify crank-nicolson --problem heat.json",
        "verify sor --problem poisson.json",
      ),
    )
    .action((name: string | undefined, flags: VerifyFlags) => {
      const { result, text, draw } = verified(name, flags, terminal);
      terminal.answeredNo = !result.passed;
      if (flags.json) terminal.printJson(result);
      else terminal.print(text);
      if (flags.plot) save(flags.plot, draw(), terminal);
    });
}

function verified(name: string | undefined, given: VerifyFlags, terminal: Terminal) {
  const { paint, progress: onProgress } = terminal;
  const problem = given.problem === undefined ? undefined : loadAnyProblem(given.problem);
  if (!problem && name === undefined) throw new InputError("name a method to verify");
  const {
    methods: [method],
    set,
  } = withSettingsShared([runnableMethod(name ?? AUTO, given, terminal)], given.set, problem?.kind === "grid");
  const flags = { ...given, set };
  const kind = typeof method === "string" ? undefined : method.kind;
  const outcome = <T extends Plottable & { passed: boolean }>(result: T, describe: (result: T) => string) => ({
    result,
    text: describe(result),
    draw: () => plotResult(result),
  });
  if (problem?.kind === "initial-value")
    throw new InputError(
      "verify takes a grid problem or a matrix. For an ODE it has problems of its own, so leave --problem out",
    );
  if (problem?.kind !== "grid") refuseGridOptions(flags);
  if (problem && kind === "iteration") {
    const result = verifyIteration(method, problem, flags);
    return {
      result,
      text: describeIterationVerification(result, paint),
      draw: () => plot([method], { ...flags, problem, figure: "convergence" }),
    };
  }
  if (problem?.kind === "grid")
    return outcome(verifyOnGrid(method, problem, { ...flags, onProgress }), (result) =>
      describeGridVerification(result, paint),
    );
  if (problem || kind === "factorisation")
    return outcome(verifyKernel(method, { matrix: problem }), (result) =>
      describeKernelVerification(name ?? "lu", result, paint),
    );
  return outcome(verify(method, { ...flags, onProgress }), (result) =>
    describeVerification((typeof method === "object" && method.name) || name!, result, paint),
  );
}
