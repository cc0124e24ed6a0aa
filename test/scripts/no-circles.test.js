import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import rule from "../../scripts/no-circles.js";
import { scratch } from "../support/helpers.js";

test("a circle is reported, even through a type, and a plain chain is not", () => {
  const path = scratch({ "b.ts": 'import type { A } from "./a.js";', "c.ts": "export {};" });
  const config = {
    files: ["*.ts"],
    languageOptions: { parser: tseslint.parser },
    plugins: { local: { rules: { rule } } },
    rules: { "local/rule": "error" },
  };
  const messages = new Linter({ cwd: path() }).verify('import "./b.js";\nimport "./c.js";', config, path("a.ts"));
  expect(messages.map(({ line, message }) => [line, message])).toEqual([
    [1, "This import closes a circle: b.ts → a.ts."],
  ]);
});
