// A lint rule against circles of imports. It counts imports of types too, which the usual plugins let pass.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const resolved = (file, specifier) => resolve(dirname(file), specifier.replace(/\.js$/, ".ts"));
const known = new Map();

function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, "utf8") : "");
    known.set(
      file,
      importedFiles.flatMap(({ fileName }) => (fileName.startsWith(".") ? resolved(file, fileName) : [])),
    );
  }
  return known.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, files] of chains) {
    if (file === to) return files;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...files, next]);
  }
  return undefined;
}

export default {
  meta: { type: "problem", messages: { circle: "This import closes a circle: {{files}}." } },
  create: (context) => ({
    "ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType"({ source }) {
      const { filename, cwd } = context;
      const circle = source?.value?.startsWith(".") && chain(resolved(filename, source.value), filename);
      if (!circle) return;
      const files = circle.map((file) => relative(cwd, file)).join(" → ");
      context.report({ node: source, messageId: "circle", data: { files } });
    },
  }),
};
