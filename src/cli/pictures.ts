// Saving pages and plots.
import { InvalidArgumentError, Option } from "commander";
import { basename, dirname } from "node:path";
import { writeEmitted } from "../build/write.js";
import { numberList } from "./arguments.js";
import type { Terminal } from "./terminal.js";

export function fileEndingIn(...endings: string[]): (path: string) => string {
  return (path) => {
    if (endings.some((ending) => path.toLowerCase().endsWith(`.${ending}`))) return path;
    throw new InvalidArgumentError(`It must end in .${endings[0]}.`);
  };
}

export const plotOption = (what: string) =>
  new Option("--plot <file.svg>", `also draw ${what}`).argParser(fileEndingIn("svg"));

export function save(path: string, text: string, terminal: Terminal): void {
  const written = writeEmitted(dirname(path), [{ name: basename(path), text }]);
  terminal.say(`${written.length > 0 ? "wrote" : "unchanged"} ${path}`);
}

export const boxOption = () =>
  new Option(
    "--box <left,right,bottom,top>",
    "the part of the plane that stability regions, loci and order stars show",
  ).argParser(numberList);
