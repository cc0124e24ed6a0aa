import type Handlebars from "handlebars";
import { lazy, lazyPackage } from "../../common/lazy.js";
import { listPackageFolder, readPackageFile } from "../../common/package-files.js";
import type { Routine } from "../../ir/nodes.js";
import { printFunctions, printParts, printRoutine, printStorage } from "./print-routine.js";

const handlebars = lazyPackage<typeof Handlebars>("handlebars");

/** Those of the runtime's `Kernel`. Any other method is private. */
const KERNEL_METHODS = ["step", "march", "interpolate"];

/** Every template is also a partial, named as its file. Helpers print the routines of a view. */
const templates = lazy(() => {
  const environment = handlebars().create();
  const each = (routines: Routine | readonly Routine[] | false | undefined) => [routines || []].flat();
  environment.registerHelper({
    print: (routines: Routine[]) => printFunctions(each(routines)),
    storage: (routines: Routine[]) => printStorage(each(routines)),
    statements: (routine: Routine) => printParts(routine).body,
    asMethods: (routines: Routine[]) =>
      each(routines)
        .map((own) => printRoutine(own, KERNEL_METHODS.includes(own.name) ? "" : "private ", "\n"))
        .join("\n"),
    asMembers: (routines: Routine[]) =>
      each(routines)
        .map((own) => printRoutine(own, "", ",\n"))
        .join("\n"),
  });
  const compiled = listPackageFolder("templates").map((file) => {
    const template = environment.compile(readPackageFile(`templates/${file}`), {
      strict: true,
      noEscape: !file.endsWith(".html.hbs"),
    });
    return [file.replace(/^.*\/|\.hbs$/g, ""), template] as const;
  });
  for (const [name, template] of compiled) environment.registerPartial(name, template);
  return new Map(compiled);
});

/** Numbers in the view must be strings or fragments: Handlebars adds numbers that stand side by side. */
export function render(template: string, view: object): string {
  return tidy(templates().get(template)!(view));
}

/** Removes the blank space that empty sections and erased types leave behind. */
export function tidy(text: string): string {
  const lines = text.split("\n").map((line) => line.trimEnd());
  const needed = (line: string, i: number) =>
    line !== "" || (i > 0 && lines[i - 1] !== "" && !lines[i - 1].endsWith("{") && !/^\s*\}$/.test(lines[i + 1] ?? ""));
  return `${lines.filter(needed).join("\n").trimEnd()}\n`;
}
