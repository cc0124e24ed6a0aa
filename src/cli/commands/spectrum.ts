import { Option, type Command } from "commander";
import { SPECTRUM_METHODS } from "../../domains/matrix/eigenvalues.js";
import { spectrum, type SpectrumOptions } from "../../domains/matrix/spectrum.js";
import { loadAnyProblem } from "../../formats/load-problem.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { plotResult } from "../../report/plot.js";
import { examples, jsonOption, numberList, realNumber, setOption, wholeNumber, withGridOptions } from "../arguments.js";
import { describeSpectrum } from "../describe-matrix.js";
import { plotOption, save } from "../pictures.js";
import { Terminal } from "../terminal.js";

export function addSpectrum(program: Command, terminal: Terminal): void {
  withGridOptions(program.command("spectrum"))
    .description("find the eigenvalues or the singular values of a matrix, or of a grid problem's operator")
    .argument("<matrix>", "a Matrix Market or CSV file, a grid problem, or - for standard input")
    .option("--singular", "singular values")
    .option("--largest <k>", "so many, of the largest magnitude", wholeNumber)
    .option("--smallest <k>", "so many, of the smallest magnitude or the nearest to --near", wholeNumber)
    .option("--near <x>", "those nearest to this", realNumber)
    .addOption(new Option("--method <method>", "by default chosen from the matrix").choices(SPECTRUM_METHODS))
    .option("--pseudo <n>", "the pseudospectrum on n × n points", wholeNumber)
    .option("--box <left,right,bottom,top>", "where those lie (default: around the eigenvalues)", numberList)
    .addOption(setOption("a parameter of a grid problem; may be repeated", realNumber))
    .addOption(plotOption("the values, or the pseudospectrum"))
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples("spectrum a.mtx", "spectrum a.mtx --singular --largest 3", "spectrum poisson.json --smallest 5"),
    )
    .action((path: string, flags: SpectrumOptions & { plot?: string; json?: boolean }) => {
      const problem = loadAnyProblem(path);
      terminal.sayNotes(problem.notes);
      const result = spectrum(problem as MatrixProblem, { ...flags, onProgress: terminal.progress });
      terminal.sayNotes(result.notes);
      if (flags.json) terminal.printJson(result);
      else terminal.print(describeSpectrum(result));
      if (flags.plot) save(flags.plot, plotResult(result), terminal);
    });
}
