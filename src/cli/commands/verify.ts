import { InputError } from "../../common/errors.js";
import { refuseGridOptions, type GridOptions } from "../../library/grid/options.js";
import { verifyOnGrid } from "../../library/grid/verify.js";
import { verifyIteration } from "../../library/iteration/verify.js";
import { verifyKernel } from "../../library/matrix/kernels.js";
import { AUTO } from "../../library/methods.js";
import { loadAnyProblem } from "../../library/problems.js";
import { verify, type VerifyOptions } from "../../library/verify.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import {
  examples,
  jsonOption,
  METHOD_HELP,
  readingOption,
  realNumber,
  setOption,
  shapeOption,
  wholeNumber,
  withGridOptions,
} from "../arguments.js";
import { describeIterationVerification } from "../describe-iteration.js";
import { describeKernelVerification } from "../describe-matrix.js";
import { describeGridVerification, describeVerification } from "../describe-verification.js";
import { runnableMethod } from "../method-io.js";
import type { Terminal } from "../terminal.js";
import type { Command } from "commander";

export function addVerify(program: Command, terminal: Terminal): void {
  withGridOptions(program.command("verify"))
    .description("run the emitted kernel, and measure its order, or the rate of an iteration")
    .argument("[method]", `${METHOD_HELP}; with --problem it may be left out`)
    .option("--problem <file>", "a grid problem or a matrix, on which the orders or the rate are measured")
    .addOption(setOption("a parameter of the problem; may be repeated", realNumber))
    .option("--order <p>", "the order to expect", wholeNumber)
    .addOption(shapeOption())
    .addOption(readingOption())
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
    .action(
      (
        name: string | undefined,
        flags: VerifyOptions & GridOptions & { problem?: string; json?: boolean; reading?: number },
      ) => {
        const problem = flags.problem === undefined ? undefined : loadAnyProblem(flags.problem);
        const method = runnableMethod(name ?? AUTO, flags, terminal);
        const isIteration = typeof method !== "string" && method.kind === "iteration";
        if (
          (problem?.kind === "matrix" && !isIteration) ||
          (!problem && typeof method !== "string" && method.kind === "factorisation")
        ) {
          const kernel = verifyKernel(method, { matrix: problem as MatrixProblem });
          terminal.answeredNo = !kernel.passed;
          return flags.json
            ? terminal.printJson(kernel)
            : terminal.print(describeKernelVerification(name ?? "lu", kernel, terminal.paint));
        }
        if (problem) {
          if (isIteration) {
            const rates = verifyIteration(method, problem as GridProblem, flags);
            terminal.answeredNo = !rates.passed;
            return flags.json
              ? terminal.printJson(rates)
              : terminal.print(describeIterationVerification(rates, terminal.paint));
          }
          const result = verifyOnGrid(method, problem as GridProblem, { ...flags, onProgress: terminal.progress });
          terminal.answeredNo = !result.passed;
          return flags.json
            ? terminal.printJson(result)
            : terminal.print(describeGridVerification(result, terminal.paint));
        }
        if (name === undefined) throw new InputError("name a method to verify");
        refuseGridOptions(flags);

        const result = verify(method, { ...flags, onProgress: terminal.progress });
        terminal.answeredNo = !result.passed;
        if (flags.json) terminal.printJson(result);
        else
          terminal.print(
            describeVerification((typeof method === "object" && method.name) || name, result, terminal.paint),
          );
      },
    );
}
