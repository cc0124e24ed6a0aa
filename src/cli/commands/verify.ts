import { type Command, Option } from "commander";
import { type AnyVerification, verify } from "../../api/verify.js";
import { AUTO, type MethodLike } from "../../catalog/load.js";
import { InputError } from "../../common/errors.js";
import { type GridOptions } from "../../domains/grid/options.js";
import { type IterationVerification } from "../../domains/iteration/verify.js";
import { TARGETS, type VerifyOptions } from "../../domains/ode/verify.js";
import { readProblem } from "../../formats/load-problem.js";
import { plot, plotResult } from "../../report/plot.js";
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
import { runnableMethod, sharedSetOption, takesSettings, withSettingsShared } from "../method-io.js";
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
    .addOption(new Option("--target <back-end>", "whose kernel to run; wasm is that of ensembles").choices(TARGETS))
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
      const problem = flags.problem === undefined ? undefined : readProblem(flags.problem);
      if (!problem && name === undefined) throw new InputError("name a method to verify");
      const {
        methods: [method],
        set,
      } = withSettingsShared([runnableMethod(name ?? AUTO, flags, terminal)], flags.set, takesSettings(problem));
      const options = { ...flags, problem, set, onProgress: terminal.progress };
      const result = verify(method, options);
      terminal.answeredNo = !result.passed;
      if (flags.json) terminal.printJson(result);
      else terminal.print(described(result, name, method, terminal.paint));
      if (flags.plot)
        save(
          flags.plot,
          isOfRate(result) ? plot([method], { ...options, figure: "convergence" }) : plotResult(result),
          terminal,
        );
    });
}

const isOfRate = (result: AnyVerification): result is IterationVerification =>
  !("runs" in result || "space" in result || "cases" in result);

function described(
  result: AnyVerification,
  name: string | undefined,
  method: MethodLike,
  paint: Terminal["paint"],
): string {
  if (isOfRate(result)) return describeIterationVerification(result, paint);
  if ("space" in result) return describeGridVerification(result, paint);
  if ("cases" in result) return describeKernelVerification(name ?? "lu", result, paint);
  return describeVerification((typeof method === "object" && method.name) || name!, result, paint);
}
