// A routine as a TypeScript function or method.

import { oneLine } from "../../common/words.js";
import type { Body, Routine, Statement, Type, Value } from "../../ir/nodes.js";
import { eachStatement, spellingOf, variablesDeclared, variablesRead } from "../../ir/walk.js";
import { isCode } from "./code.js";
import { Names } from "./names.js";
import { printValue } from "./print-value.js";

const SCALARS: Readonly<Record<string, string>> = { f64: "number", i32: "number", bool: "boolean", void: "void" };
const ARRAYS: Readonly<Record<string, string>> = { f64: "Float64Array", i32: "Int32Array" };
const COMPOUND: Readonly<Record<string, string>> = { add: "+=", sub: "-=", mul: "*=" };

export function printType(type: Type): string {
  if (typeof type === "string") return SCALARS[type];
  if ("name" in type) return type.name;
  return typeof type.element === "string" ? ARRAYS[type.element] : `readonly ${printType(type.element)}[]`;
}

/** What a routine takes from around it: constants, arrays and functions of the module, and `this`. */
export function outerVariables({ parameters, body }: Routine): Value[] {
  const own = variablesDeclared(body);
  return [...variablesRead(body)].filter((read) => !own.has(read) && !parameters.includes(read));
}

const indented = (text: string) => text.replace(/^(?=.)/gm, "  ");

/**
 * Its parameters with their types, and its statements. Parameters that it does not read are marked, for
 * `noUnusedParameters`. `results` are values that a template puts after the statements.
 */
export function printParts(routine: Routine, results: readonly Value[] = []) {
  const body = [...routine.body, ...results.map((value): Statement => ({ kind: "return", value }))];
  const names = new Names(outerVariables({ ...routine, body }).map(({ name }) => name));
  const read = variablesRead(body);
  const reassigned = new Set<Value>();
  eachStatement(routine.body, (own) => void (own.kind === "set" && reassigned.add(own.target)));
  const print = (value: Value) => printValue(value, (variable) => names.of(variable));
  const lines = (body: Body) => body.map(statement).join("\n").trimStart();

  function block(head: string, body: Body): string {
    const text = names.scoped(() => lines(body));
    const isShort =
      body.length === 1 && body[0].kind !== "let" && !text.includes("\n") && head.length + text.length < 110;
    return isShort ? `${head} ${text}` : `${head} {\n${indented(text)}\n}`;
  }

  function statement(own: Statement): string {
    switch (own.kind) {
      case "let": {
        const value = print(own.value);
        return `${reassigned.has(own.target) ? "let" : "const"} ${names.declare(own.target)} = ${value};`;
      }
      case "set": {
        const { target, value } = own;
        const [first, second] = value.args;
        if (!(COMPOUND[value.op] && first.op === target.op && spellingOf(first) === spellingOf(target)))
          return `${print(target)} = ${print(value)};`;
        const isDecrease = value.op === "add" && second.known! < 0;
        return `${print(target)} ${isDecrease ? "-=" : COMPOUND[value.op]} ${print(isDecrease ? second.negated() : second)};`;
      }
      case "for":
        return names.scoped(() => {
          const { step, from, to } = own;
          const k = names.declare(own.index);
          const test = step > 0 ? `${k} < ${print(to)}` : `${k} >= ${print(to.plus(1))}`;
          return block(
            `for (let ${k} = ${print(from)}; ${test}; ${k}${step === 1 ? "++" : step === -1 ? "--" : ` += ${step}`})`,
            own.body,
          );
        });
      case "if":
      case "while":
        return block(`${own.kind} (${print(own.value)})`, own.body);
      case "call":
        return `${print(own.value)};`;
      case "return":
        return own.value ? `return ${print(own.value)};` : "return;";
      case "heading":
        return `\n// ${oneLine(own.text)}`;
    }
  }

  const parameters = routine.parameters.map(
    (own) => `${names.declare(own, (read.has(own) ? "" : "_") + own.name)}: ${printType(own.type)}`,
  );
  return { parameters, body: lines(routine.body), results: results.map(print) };
}

/** `prefix` is such as "function " or "private ", and `end` follows the closing brace. */
export function printRoutine(routine: Routine, prefix = "", end = ""): string {
  const { parameters, body } = printParts(routine);
  const comment = routine.comment ? `/** ${routine.comment} */\n` : "";
  return `${comment}${prefix}${routine.name}(${parameters.join(", ")}): ${printType(routine.returns)} {\n${indented(body)}\n}${end}`;
}

/** Declares the arrays of the module that these routines work in. Routines may share one by its name. */
export function printStorage(routines: readonly Routine[]): string {
  const arrays = new Map<string, Value>();
  for (const own of routines.flatMap(outerVariables))
    if ((own.details.size ?? -1) > (arrays.get(own.name)?.details.size ?? -1)) arrays.set(own.name, own);
  return [...arrays.values()]
    .map(({ name, type, details }) => `const ${name} = new ${printType(type)}(${details.size});\n`)
    .join("");
}

export const printFunctions = (routines: readonly Routine[]) =>
  [printStorage(routines), ...routines.map((own) => printRoutine(own, "function ", "\n"))].join("\n");

const isRoutine = (value: object): value is Routine =>
  "body" in value && "returns" in value && Array.isArray(value.body);

/** The names of the module that the routines and the fragments anywhere in a template's view read. */
export function namesReadBy(view: unknown): string[] {
  if (typeof view !== "object" || view === null) return [];
  if (isCode(view)) return [...view.reads];
  return isRoutine(view) ? outerVariables(view).map(({ name }) => name) : Object.values(view).flatMap(namesReadBy);
}
