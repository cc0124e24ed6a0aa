// No pass and no back end may change a bit of what a routine computes.
import fc from "fast-check";
import initWabt from "wabt";
import { expect, test } from "vitest";
import { printRoutine } from "../../src/backends/typescript/print-routine.js";
import { printModule } from "../../src/backends/wasm/print-module.js";
import { routine, through } from "../../src/ir/builder.js";
import { DOUBLES, literal, operation, variable } from "../../src/ir/nodes.js";
import { hoist } from "../../src/ir/passes/hoist.js";
import { inline } from "../../src/ir/passes/inline.js";
import { prune } from "../../src/ir/passes/prune.js";
import { scalarise } from "../../src/ir/passes/scalarise.js";
import { simplify } from "../../src/ir/passes/simplify.js";
import { spread } from "../../src/ir/passes/spread.js";
import { unroll } from "../../src/ir/passes/unroll.js";
import { runInWasm } from "../support/lanes.js";

const SIZE = 4;
const CELLS = variable("cells", DOUBLES);
const HOMES = new Map([[CELLS, { name: (k) => `cell${k}`, isVisible: () => true }]]);

const PASSES = {
  none: [],
  unroll: [unroll],
  prune: [prune],
  hoist: [hoist],
  simplify: [unroll, simplify],
  scalarise: [unroll, scalarise(HOMES), prune, simplify],
};

const BACK_ENDS = {
  typescript(given, values) {
    const cells = Float64Array.from(values);
    new Function(
      `${printRoutine(given, "function ").replace(/: (Float64Array|void|number)/g, "")}; return ${given.name}`,
    )()(cells);
    return [...cells];
  },
  wasm: runInWasm,
};

const ARITHMETIC = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  min: Math.min,
  max: Math.max,
};

const cell = fc.nat(SIZE - 1);
const number = fc.integer({ min: 2, max: 99 }).map((n) => n / 7);
const { block } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.tuple(fc.constantFrom("cell", "local", "moving"), cell),
    fc.tuple(fc.constant("number"), number),
    fc.tuple(fc.constantFrom(...Object.keys(ARITHMETIC)), tie("value"), tie("value")),
    fc.tuple(fc.constant("lesser"), tie("value"), tie("value"), tie("value")),
  ),
  statement: fc.oneof(
    { maxDepth: 2, depthIdentifier: "statements" },
    fc.tuple(fc.constantFrom("store", "keep", "accumulate", "storeMoving"), cell, tie("value")),
    fc.tuple(fc.constant("loop"), fc.nat(SIZE), tie("block")),
    fc.tuple(fc.constant("when"), tie("value"), tie("value"), tie("block")),
  ),
  block: fc.array(tie("statement"), { minLength: 1, maxLength: 4 }),
}));
const state = fc.array(number, { minLength: SIZE, maxLength: SIZE });

/** What a program means, with no IR involved. */
function interpreted(program, values) {
  const [cells, locals] = [[...values], [...values]];
  function value([op, a, b, c], index) {
    if (op === "number") return a;
    if (op in ARITHMETIC) return ARITHMETIC[op](value(a, index), value(b, index));
    if (op === "lesser") return value(a, index) < value(b, index) ? value(a, index) : value(c, index);
    return op === "local" ? locals[a] : cells[op === "moving" ? (index ?? a) : a];
  }
  function run(statements, index) {
    for (const [op, a, b, c] of statements) {
      if (op === "loop") for (let i = 0; i < a; i++) run(b, i);
      else if (op === "when") run(value(a, index) < value(b, index) ? c : [], index);
      else if (op === "keep") locals[a] = value(b, index);
      else if (op === "accumulate") locals[a] += value(b, index);
      else cells[op === "storeMoving" ? (index ?? a) : a] = value(b, index);
    }
  }
  run(program);
  return cells.with(0, cells[0] + locals[0]);
}

function built(program) {
  return routine("run", [CELLS], (builder) => {
    const locals = Array.from({ length: SIZE }, (_, k) => builder.let("local", CELLS.at(k)));
    function value([op, a, b, c], index) {
      if (op === "number") return literal(a);
      if (op in ARITHMETIC) return operation(op, value(a, index), value(b, index));
      if (op === "lesser") return value(a, index).below(value(b, index)).choose(value(a, index), value(c, index));
      return op === "local" ? locals[a] : CELLS.at(op === "moving" ? (index ?? a) : a);
    }
    function write(statements, index) {
      for (const [op, a, b, c] of statements) {
        if (op === "loop") builder.each(0, a, (i) => write(b, i), { name: "i" });
        else if (op === "when") builder.when(value(a, index).below(value(b, index)), () => write(c, index));
        else if (op === "keep") builder.set(locals[a], value(b, index));
        else if (op === "accumulate") builder.add(locals[a], value(b, index));
        else builder.set(CELLS.at(op === "storeMoving" ? (index ?? a) : a), value(b, index));
      }
    }
    write(program);
    builder.add(CELLS.at(0), locals[0]);
  });
}

const cases = Object.keys(PASSES).flatMap((passes) => Object.keys(BACK_ENDS).map((backEnd) => [passes, backEnd]));

test.each(cases)("after %s, %s gives the bits of a plain interpreter", (passes, backEnd) => {
  fc.assert(
    fc.property(block, state, (program, values) => {
      expect(BACK_ENDS[backEnd](through(built(program), ...PASSES[passes]), values)).toEqual(
        interpreted(program, values),
      );
    }),
    { numRuns: 150 },
  );
});

test("each lane gives what it would give alone", () => {
  fc.assert(
    fc.property(block, fc.array(state, { minLength: 4, maxLength: 4 }), (program, lanes) => {
      const interleaved = (rows) => rows[0].flatMap((_, k) => rows.map((row) => row[k]));
      expect(runInWasm(through(built(program), spread(2)), interleaved(lanes))).toEqual(
        interleaved(lanes.map((values) => interpreted(program, values))),
      );
    }),
    { numRuns: 150 },
  );
});

test("an inlined routine keeps its locals apart from those of its other calls", () => {
  const own = variable("own", DOUBLES);
  const square = routine("square", [own], (b) => b.set(own.at(0), b.let("x", own.at(0).plus(1)).squared()));
  const twice = through(
    routine("twice", [CELLS], (b) => [1, 2].forEach(() => b.call(square, [CELLS]))),
    inline,
  );
  for (const run of Object.values(BACK_ENDS)) expect(run(twice, [2])).toEqual([100]);
});

test("the example in the manual prints a line for each equation", () => {
  const [y, f, h] = [variable("y", DOUBLES), variable("f", DOUBLES), variable("h")];
  const euler = routine("euler", [y, f, h], (b) => b.each(0, 3, (i) => b.add(y.at(i), h.times(f.at(i)))));
  expect(printRoutine(through(euler, unroll, prune), "function ").match(/y\[(\d)\] \+= h \* f\[\1\];/g)).toHaveLength(
    3,
  );
});

test("the reference validator accepts the modules", async () => {
  const wabt = await initWabt();
  for (const program of fc.sample(block, { numRuns: 20, seed: 1 })) {
    const module = wabt.readWasm(printModule([through(built(program), spread(1))], 64).bytes, { simd: true });
    expect(() => module.validate()).not.toThrow();
    expect(module.toText({})).toContain("f64x2.add");
  }
});
