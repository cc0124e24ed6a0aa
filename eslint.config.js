import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import noCircles from "./scripts/no-circles.js";

/** A layer may import only those listed before it. */
const layers = [
  "runtime",
  "pool",
  "common",
  "algebra",
  "linalg",
  "expression",
  "theory",
  "problems",
  "formats",
  "ir",
  "backends",
  "kernels",
  "families",
  "sources",
  "catalog",
  "audit",
  "design",
  "verify",
  "domains",
  "api",
  "report",
  "build",
  "cli",
];

const forbid = (layer, regex, message) => ({
  files: [`src/${layer}/**`],
  rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ["dist", "bench/out", "examples/*/dist"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "no-eval": "error" } },
  { files: ["examples/*/main.js"], languageOptions: { globals: globals.browser } },
  {
    files: ["generated/**/*.ts"],
    extends: [tseslint.configs.recommended],
    rules: { "@typescript-eslint/ban-ts-comment": ["error", { "ts-nocheck": "allow-with-description" }] },
  },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { local: { rules: { "no-circles": noCircles } } },
    rules: {
      "local/no-circles": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      // Fields and views are records of plain functions, which are passed around freely.
      "@typescript-eslint/unbound-method": "off",
    },
  },
  layers.slice(0, -1).map((layer, index) => {
    const above = layers.slice(index + 1).join("|");
    return forbid(layer, `^(\\.\\./)+(${above})/`, `${layer} may import only the layers below it.`);
  }),
  forbid(
    "runtime",
    `^(?!\\.)|^(\\.\\./)+(${layers.join("|")})/`,
    "The runtime ships beside emitted code, so it imports nothing.",
  ),
);
