// Routines as a WebAssembly module. An array is an address in the module's memory. Records and calls have no form here, so
// `inline` and `scalarise` come first. Both sides of a choice are computed, so neither may read outside that memory.

import { tabulate } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { ARITY, type FunctionName, isFunctionName } from "../../expression/functions.js";
import { affine, type Op, type Routine, type Statement, type Type, type Value, variable } from "../../ir/nodes.js";
import { spellingOf } from "../../ir/walk.js";
import { type Bytes, doubleBytes, encodeModule, F64, I32, list, signed, unsigned, V128 } from "./encoding.js";
import {
  BIT_SELECT,
  BLOCK,
  BRANCH,
  BRANCH_IF,
  CALL,
  END,
  EXTRACT_LANE,
  F64_CONSTANT,
  GET,
  I32_CONSTANT,
  IF,
  LOOP,
  MEMORY,
  NO_RESULT,
  OPERATIONS,
  PICK_GREATER,
  PICK_LESS,
  REPLACE_LANE,
  RETURN,
  SELECT,
  SET,
  SHIFT_LEFT,
  SHIFT_RIGHT,
  SPLAT,
} from "./instructions.js";

export interface WasmModule {
  readonly bytes: Uint8Array;
  /** The first address that is free for the caller's arrays. */
  readonly freeFrom: number;
}

const VALUE_TYPES: Readonly<Record<string, number>> = { f64: F64, f64x2: V128, mask: V128 };
const valueType = (type: Type) => (typeof type === "string" && VALUE_TYPES[type]) || I32;

/** Adding this to a whole number leaves that number in the lowest bits. */
const SHIFTER = 2 ** 52;
const BIAS = 1023;

/** What the functions of a module share. */
class Linker {
  readonly imports = new Map<FunctionName, number>();
  readonly data: number[] = [];
  private readonly addresses = new Map<string, number>();

  /** V8 builds a vector constant anew at each use, which takes longer than to load it. */
  vector(lane: readonly number[]): Bytes {
    const address = cached(this.addresses, lane.join(), () => this.data.push(...lane, ...lane) - 16);
    return [I32_CONSTANT, 0, MEMORY.f64x2.load, 4, unsigned(address)];
  }

  host(name: FunctionName): Bytes {
    return [CALL, unsigned(cached(this.imports, name, () => this.imports.size))];
  }
}

function printFunction({ parameters, body }: Routine, linker: Linker): Bytes {
  const locals = new Map(parameters.map((parameter, k) => [parameter, k]));
  const slot = (local: Value) => unsigned(cached(locals, local, () => locals.size));
  const constant = (number: number) => linker.vector(doubleBytes(number));

  function access(cell: Value, stored?: Value): Bytes {
    const [array, index] = cell.args;
    const { load, store, shift: size } = MEMORY[cell.type as string];
    const { rest, shift } = affine(index);
    // The constant part goes into the instruction, which takes no negative one.
    const [varying, offset] = rest ? [index, 0] : [undefined, shift << size];
    const address = [print(array), varying ? [print(varying.times(1 << size)), OPERATIONS.i32.add] : []];
    return [address, stored ? [print(stored), store] : load, size, unsigned(offset)];
  }

  function printLiteral(number: number, type: Type): Bytes {
    if (type === "f64x2") return constant(number);
    if (type === "mask") return linker.vector(tabulate(8, () => 255 * number));
    return type === "f64" ? [F64_CONSTANT, doubleBytes(number)] : [I32_CONSTANT, signed(number)];
  }

  function printChoice([condition, a, b]: readonly Value[]): Bytes {
    if (condition.type === "bool") return [print(a), print(b), print(condition), SELECT];
    const [left, right] = condition.op === "less" ? condition.args.map(spellingOf) : [];
    const [first, second] = left ? [a, b].map(spellingOf) : [];
    if (left && first === left && second === right) return [print(b), print(a), PICK_LESS];
    if (left && first === right && second === left) return [print(b), print(a), PICK_GREATER];
    return [print(a), print(b), print(condition), BIT_SELECT];
  }

  function printHostCall(name: FunctionName, args: readonly Value[]): Bytes {
    if (args[0].type === "f64") return [args.map(print), linker.host(name)];
    const held = args.map((arg) => variable("argument", arg.type));
    const lane = (k: number) => [held.map((own) => [GET, slot(own), EXTRACT_LANE, k]), linker.host(name)];
    return [args.map((arg, k) => [print(arg), SET, slot(held[k])]), lane(0), SPLAT, lane(1), REPLACE_LANE, 1];
  }

  function print(value: Value): Bytes {
    const { op, type, args, details } = value;
    const { add, sub, abs } = OPERATIONS.f64x2;
    if (details.number !== undefined) return printLiteral(details.number, type);
    if (op === "variable" && locals.has(value)) return [GET, slot(value)];
    if (op === "cell") return access(value);
    if (op === "select") return printChoice(args);
    if (op === "exponent" && type === "f64x2")
      return [
        print(args[0]),
        abs!,
        I32_CONSTANT,
        52,
        SHIFT_RIGHT,
        constant(SHIFTER),
        OPERATIONS.mask.or!,
        constant(SHIFTER + BIAS),
        sub!,
      ];
    if (op === "powerOfTwo" && type === "f64x2")
      return [print(args[0]), constant(SHIFTER + BIAS), add!, I32_CONSTANT, 52, SHIFT_LEFT];
    const table: Partial<Record<Op, number | Bytes>> | undefined = OPERATIONS[args[0]?.type as keyof typeof OPERATIONS];
    const instruction = table?.[op];
    if (instruction !== undefined)
      return [args.map(print), instruction, op === "toF64" && type === "f64x2" ? SPLAT : []];
    if (isFunctionName(op)) return printHostCall(op, args);
    throw new RangeError(`WebAssembly has no form for the ${op} ${value.name}`);
  }

  const loop = (condition: Value, turn: Bytes): Bytes => [
    BLOCK,
    NO_RESULT,
    LOOP,
    NO_RESULT,
    print(condition.not()),
    BRANCH_IF,
    1,
    turn,
    BRANCH,
    0,
    END,
    END,
  ];

  function statement(own: Statement): Bytes {
    switch (own.kind) {
      case "let":
      case "set":
        return own.target.op === "cell" ? access(own.target, own.value) : [print(own.value), SET, slot(own.target)];
      case "for": {
        const { index, from, to, step } = own;
        const first = statement({ kind: "let", target: index, value: from });
        const turn = [...own.body, { kind: "set", target: index, value: index.plus(step) } as const].map(statement);
        return [first, loop(step > 0 ? index.below(to) : index.above(to), turn)];
      }
      case "while":
        return loop(own.value, own.body.map(statement));
      case "if":
        return [print(own.value), IF, NO_RESULT, own.body.map(statement), END];
      case "return":
        return [own.value ? print(own.value) : [], RETURN];
      case "call":
        return print(own.value);
      case "heading":
        return [];
    }
  }

  const code = body.map(statement);
  return [list([...locals.keys()].slice(parameters.length).map(({ type }) => [1, valueType(type)])), code, END];
}

/** `room` is the number of bytes that the caller's arrays need. The module imports `Math`. */
export function printModule(routines: readonly Routine[], room: number): WasmModule {
  const linker = new Linker();
  const functions = routines.map((own) => ({
    name: own.name,
    parameters: own.parameters.map(({ type }) => valueType(type)),
    results: own.returns === "void" ? [] : [valueType(own.returns)],
    code: printFunction(own, linker),
  }));
  const imports = [...linker.imports.keys()].map((name) => ({
    name,
    parameters: tabulate(ARITY[name], () => F64),
    results: [F64],
  }));
  const { data } = linker;
  return { bytes: encodeModule({ imports, functions, data, memorySize: data.length + room }), freeFrom: data.length };
}
