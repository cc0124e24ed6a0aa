// WebAssembly's opcodes.

import type { Op } from "../../ir/nodes.js";
import { type Bytes, unsigned } from "./encoding.js";

const vector = (code: number) => [0xfd, ...unsigned(code)];

export const [BLOCK, LOOP, IF, END, BRANCH, BRANCH_IF, RETURN, CALL, SELECT] = [
  0x02, 0x03, 0x04, 0x0b, 0x0c, 0x0d, 0x0f, 0x10, 0x1b,
];
export const [GET, SET, I32_CONSTANT, F64_CONSTANT, NO_RESULT] = [0x20, 0x21, 0x41, 0x44, 0x40];

export const [SPLAT, EXTRACT_LANE, REPLACE_LANE, BIT_SELECT] = [0x14, 0x21, 0x22, 0x52].map(vector);
export const [SHIFT_LEFT, SHIFT_RIGHT, PICK_LESS, PICK_GREATER] = [0xcb, 0xcd, 0xf6, 0xf7].map(vector);

/** By the type of a cell: the instructions, and log₂ of its size. */
export const MEMORY: Readonly<Record<string, { load: Bytes; store: Bytes; shift: number }>> = {
  i32: { load: [0x28], store: [0x36], shift: 2 },
  f64: { load: [0x2b], store: [0x39], shift: 3 },
  f64x2: { load: vector(0x00), store: vector(0x0b), shift: 4 },
};

type Table = Partial<Record<Op, number | Bytes>>;

const vectors = (codes: Partial<Record<Op, number>>): Table =>
  Object.fromEntries(Object.entries(codes).map(([op, code]) => [op, vector(code)]));

/** By the type of the first operand. `min` and `max` mean what they do in JavaScript; `round` does not, and is left to the host. */
export const OPERATIONS = {
  bool: { and: 0x71, or: 0x72, not: 0x45, any: [] },
  i32: {
    add: 0x6a,
    sub: 0x6b,
    mul: 0x6c,
    neg: [I32_CONSTANT, 0x7f, 0x6c],
    equal: 0x46,
    less: 0x48,
    lessOrEqual: 0x4c,
    toF64: 0xb7,
  },
  f64: {
    ...{ add: 0xa0, sub: 0xa1, mul: 0xa2, div: 0xa3, neg: 0x9a, abs: 0x99, sqrt: 0x9f, min: 0xa4, max: 0xa5 },
    ...{ ceil: 0x9b, floor: 0x9c, nearest: 0x9e, equal: 0x61, less: 0x63, lessOrEqual: 0x65, toI32: [0xfc, 0x02] },
  },
  f64x2: vectors({
    ...{ add: 0xf0, sub: 0xf1, mul: 0xf2, div: 0xf3, neg: 0xed, abs: 0xec, sqrt: 0xef, min: 0xf4, max: 0xf5 },
    ...{ ceil: 0x74, floor: 0x75, nearest: 0x94, equal: 0x47, less: 0x49, lessOrEqual: 0x4b },
  }),
  mask: vectors({ not: 0x4d, and: 0x4e, or: 0x50, any: 0x53 }),
} satisfies Record<string, Table>;
