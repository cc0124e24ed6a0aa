// Runs the examples in the docs, each page in a folder of its own that holds examples/.
// A block with file=NAME is saved. A console block is a transcript: "$ " starts a command, and "..." skips output.
// The gaps between columns may have any width.
// A js block is a module, and each "// prints: text" in it must be in its output.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../src/cli/program.js";
import { Terminal } from "../src/cli/terminal.js";
import { limits } from "../src/common/limits.js";
import * as library from "../src/index.js";
import { application, COMMAND, ROOT } from "./support/helpers.js";

const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");

/** A plain command runs in this process, which is much quicker, and any other in a shell. */
async function outputOf(command, cwd) {
  if (!/^methodsmith (?:"[^"$]*"|[^|<>&;$*'"])*$/.test(command)) {
    const script = `methodsmith() { "${process.execPath}" "${COMMAND}" "$@"; }; ${command.replace(/^npx /, "")} 2>&1`;
    return spawnSync("sh", ["-c", script], { cwd, encoding: "utf8" }).stdout;
  }
  const [, ...args] = command
    .replace(/ +#.*/, "")
    .match(/(?:"[^"]*"|\S)+/g)
    .map((word) => word.replaceAll('"', ""));
  let output = "";
  const stream = { write: (text) => (output += text) };
  process.chdir(cwd);
  try {
    await run(args, new Terminal(stream, stream));
  } finally {
    process.chdir(ROOT);
  }
  return output;
}

async function expectTranscript(transcript, cwd) {
  for (const exchange of transcript.split(/^\$ /m).slice(1)) {
    const [command, ...expected] = exchange.trimEnd().split("\n");
    const stdout = await outputOf(command, cwd);
    const pieces = expected
      .join("\n")
      .split(/\n?\.\.\.\n?/)
      .map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/(?<=\S) {2,}|^ {8,}/gm, " +"));
    expect(stdout.trimEnd(), command).toMatch(new RegExp(`^${pieces.join("[^]*")}$`));
  }
}

test.each(pages)("the examples in %s", async (page) => {
  const path = application();
  for (const [, language, file, body] of read(page).matchAll(/^```(\w*)(?: file=(\S+))?\n([^]*?)^```/gm)) {
    if (file) {
      mkdirSync(dirname(path(file)), { recursive: true });
      writeFileSync(path(file), body);
    } else if (language === "console") await expectTranscript(body, path());
    else if (language === "js") {
      const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", body], {
        cwd: path(),
        encoding: "utf8",
      });
      expect(stderr).toBe("");
      for (const [, printed] of body.matchAll(/\/\/ prints: (.*)/g)) expect(stdout).toContain(printed);
    }
  }
  const links = [...read(page).matchAll(/\]\((?!http)([^)#]+)/g)].map(([, target]) =>
    join(ROOT, dirname(page), target),
  );
  expect(links.filter((target) => !existsSync(target))).toEqual([]);
});

test("every limit and every export is documented", () => {
  const stated = read("docs/limits.md").replaceAll(",", "");
  for (const [name, value] of Object.entries(limits))
    expect(stated, name).toContain(` ${name.endsWith("Bytes") ? value / 2 ** 20 : value} `);
  for (const name of Object.keys(library)) expect(read("docs/library.md")).toContain(`\`${name}`);
});
