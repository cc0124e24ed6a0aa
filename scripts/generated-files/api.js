// All that a user's program can depend on: the package's exports, with each type that they reach, and the flags.
import ts from "typescript";
import { typedEntries, UNBUNDLED } from "../typed-entries.js";
import { methodsmith } from "./command.js";

/** Of methods and problems, only the members that docs/library.md names are public. */
const isOpaque = (name, text) => /^(Method|(Grid|Matrix)?Problem)$/.test(name) || text.includes("extends MethodHeader");

function declarations(entries) {
  const program = ts.createProgram(Object.values(entries), { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const resolved = (symbol) =>
    symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOwn = (node) => node.getSourceFile().fileName.includes(`${UNBUNDLED}/`);
  const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
  const texts = new Map();

  function reach(symbol) {
    for (const node of (resolved(symbol)?.declarations ?? []).filter(isOwn).map(statementOf)) {
      if (texts.has(node) || !ts.isSourceFile(node.parent)) continue;
      const { name } = resolved(symbol);
      const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
      texts.set(node, [
        name,
        isOpaque(name, text) ? `type ${name}; // opaque` : text.replace(/^(export )?(declare )?/, ""),
      ]);
      const visit = (child) =>
        ts.isIdentifier(child) ? reach(checker.getSymbolAtLocation(child)) : ts.forEachChild(child, visit);
      if (!isOpaque(name, text)) visit(node);
    }
  }

  const lists = Object.entries(entries).map(([entry, file]) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    exported.forEach(reach);
    return `methodsmith${entry.slice(1)}\n${exported
      .map(({ name }) => `  ${name}`)
      .sort()
      .join("\n")}`;
  });
  const sorted = [...texts.values()].sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  return [...lists, "== Declarations", ...sorted.map(([, text]) => text.replace(/import\("[^"]*"\)\./g, ""))];
}

function commandLine(...path) {
  const help = methodsmith(...path, "--help").split("\nExamples:")[0];
  const flags = [...help.matchAll(/^ {2}(-\S+(?: \S+)*)/gm)].map(([, flag]) => `  ${flag}`).sort();
  const inner = help.includes("[command]") ? [...help.matchAll(/^ {2}(?!help)([a-z]+)/gm)].map(([, name]) => name) : [];
  return [
    [/^Usage: (.*)/.exec(help)[1], ...flags].join("\n"),
    ...inner.sort().flatMap((name) => commandLine(...path, name)),
  ];
}

export function apiReport() {
  // Bundling numbers the types that share a name, which would change lines here for no reason.
  const entries = typedEntries.map(({ entry, unbundled }) => [entry, unbundled]);
  return `${[
    "Written by `npm run generate`. A line that goes or changes here may break a user's program.",
    "== Commands",
    ...commandLine(),
    "== Exports",
    ...declarations(Object.fromEntries(entries)),
  ].join("\n\n")}\n`;
}
