import type Handlebars from "handlebars";
import { lazy, lazyPackage } from "../../common/lazy.js";
import { listPackageFolder, readPackageFile } from "../../common/package-files.js";

const handlebars = lazyPackage<typeof Handlebars>("handlebars");

/** Every template is also a partial. Handlebars compiles each at its first use. */
const templates = lazy(() => {
  const environment = handlebars().create();
  const compiled = listPackageFolder("templates").map((file) => {
    const template = environment.compile(readPackageFile(`templates/${file}`), {
      strict: true,
      noEscape: !file.endsWith(".html.hbs"),
    });
    return [file.replace(/\.hbs$/, ""), template] as const;
  });
  for (const [name, template] of compiled) environment.registerPartial(name, template);
  return new Map(compiled);
});

/** Values in the view must be strings: Handlebars adds numbers that stand side by side. */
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
