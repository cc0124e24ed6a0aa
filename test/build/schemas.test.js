import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { listMethods } from "../../src/index.js";
import { cli, fileOf, methodOf, ROOT } from "../support/helpers.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const schemaOf = (name) => JSON.parse(read(`schemas/${name}.schema.json`));
const ajv = new Ajv({ allowUnionTypes: true, strictTypes: false });
const validators = Object.fromEntries(
  ["method", "problem", "config"].map((name) => [name, ajv.compile(schemaOf(name))]),
);
const faultsOf = (name, file) => (validators[name](file) ? [] : validators[name].errors);

const DERIVED = [
  ..."pade:1,2 bdf:3 pece:3 adams lax-wendroff douglas cg lu:3 lobatto-pair:2 suzuki:4 rkc:3 gbs extrapolate:bdf:2".split(
    " ",
  ),
  "explicit --stages 3 --order 3",
  "rk4 --dense-order 4",
  "multistep --rho (z-1)*(z-a) --order 3",
  "stencil u_xx+u_yy --accuracy 4 --compact",
  "stencil u_xx-u_x --offsets=-a,0,1",
  "stencil u --offsets=0",
  "element P2",
];

test("every kind of method file that is written fits the schema", () => {
  const files = [
    ...listMethods().map(({ name }) => fileOf(name)),
    ...DERIVED.map((line) => cli("derive", ...line.split(" "), "--json").json()),
  ];
  for (const file of files) expect(faultsOf("method", file), file.name).toEqual([]);
  const kinds = schemaOf("method").properties.kind.enum;
  expect(() => methodOf({ kind: "?" })).toThrow(`must be "${kinds.slice(0, -1).join('", "')}" or "${kinds.at(-1)}"`);
  expect(new Set(files.map(({ kind }) => kind))).toEqual(new Set(kinds));
});

test("so do the files in the docs and the examples", () => {
  const shown = readdirSync(join(ROOT, "docs")).flatMap((page) =>
    [...read(`docs/${page}`).matchAll(/^```json file=\S+\n([^]*?)^```/gm)].map(([, text]) => text),
  );
  const stored = readdirSync(join(ROOT, "examples"))
    .filter((name) => name.endsWith(".json"))
    .map((name) => read(`examples/${name}`));
  for (const text of [...shown, ...stored, read("methodsmith.config.json")]) {
    const file = JSON.parse(text);
    expect(
      faultsOf(file.kernels ? "config" : (file.domain ?? file.initial) ? "problem" : "method", file),
      text,
    ).toEqual([]);
  }
});

test.each([
  ["method", { A: [[]], b: [1], bhat: [1] }],
  ["method", { kind: "multistep", alpha: [-1, 1] }],
  ["method", { parts: ["euler"] }],
  ["problem", { equations: { y: "-y" } }],
  ["problem", { equation: "u_xx = 1", domain: { x: [0] }, intervals: 4 }],
  ["config", { kernels: [{ name: "a", method: "rk4", shape: "round" }] }],
])("the %s schema rejects %j", (name, file) => expect(faultsOf(name, file)).not.toEqual([]));
