// The text form of a problem: a statement a line, written as on paper.
import { InputError, type Place } from "../common/errors.js";
import { quoted } from "../common/words.js";
import { EQUALS, NAME, plainNotation } from "../expression/syntax.js";
import { firstOrderEquations } from "../problems/assemble.js";
import { canonicalVariables } from "../problems/hamiltonian.js";
import type { Named, ProblemDraft, Written } from "../problems/initial-value.js";
import { DIRECTIONS } from "./problem-json.js";
import type { SourceText } from "./text-file.js";

type Mutable<T> = { -readonly [K in keyof T]: T[K] extends readonly (infer Item)[] ? Item[] : T[K] };

const pattern = (source: string) => new RegExp(`^${source.replaceAll("NAME", NAME.source)}$`, "u");
const PRIMED = pattern(String.raw`(NAME)('+)(?:\s*\(\s*t\s*\))?`);
const LEIBNIZ = pattern(String.raw`d(?:\^?(\d+))?\s*(NAME)\s*/\s*dt(?:\^?(\d+))?`);
const APPLIED = pattern(String.raw`(NAME'*)\s*\((.*)\)`);
const SCALED = pattern(String.raw`((?:[\p{L}\d_.*/^\s]|\([^()']*\))+)\*\s*(NAME)('+)`);
const PLAIN_NAME = pattern("NAME");

export function readOde({ text, file }: SourceText): ProblemDraft {
  const draft: Mutable<ProblemDraft> = {
    place: { file },
    equations: [],
    constraints: [],
    definitions: [],
    initial: [],
    events: [],
    reference: [],
  };
  // f(x) = ... is an initial value if f turns out to be a variable, and a function otherwise.
  const applied: { name: string; inside: string; value: Written }[] = [];

  const lists = new Map<string, Named[]>();
  for (const { text: statement, place } of statements(text, file, draft)) {
    const [, label, rest] = /^(positions|momenta|hamiltonian)\s*:(?!=)(.*)$/s.exec(statement) ?? [];
    if (label === "hamiltonian") draft.hamiltonian = { text: rest, place };
    else if (label)
      lists.set(
        label,
        rest.split(/[\s,]+/).flatMap((name) => (name ? { name, text: "", place } : [])),
      );
    if (label) continue;
    const keyword = /^(event|reference)(?:\s*:|\s+(?![\s=:]))(.*)$/s.exec(statement);
    if (keyword?.[1] === "event") {
      draft.events.push(readEvent(keyword[2], place));
      continue;
    }
    const [left, value] = sides(keyword?.[2] ?? statement, place);
    const [primed, leibniz, call, scaled] = [PRIMED, LEIBNIZ, APPLIED, SCALED].map((form) => form.exec(left));
    if (keyword) draft.reference.push({ name: left, ...value });
    else if (left === "0") draft.constraints.push(value);
    else if (scaled)
      draft.equations.push(
        ...firstOrderEquations(scaled[2], scaled[3].length, { ...value, text: `(${value.text})/(${scaled[1]})` }),
      );
    else if (primed) draft.equations.push(...firstOrderEquations(primed[1], primed[2].length, value));
    else if (leibniz && leibniz[1] === leibniz[3]) {
      draft.equations.push(...firstOrderEquations(leibniz[2], Number(leibniz[1] ?? 1), value));
    } else if (call) applied.push({ name: call[1], inside: call[2].trim(), value });
    else if (left === "t") {
      if (draft.span) throw new InputError("the span is given twice", place);
      draft.span = readSpan(value);
    } else if (PLAIN_NAME.test(left)) draft.definitions.push({ name: left, ...value });
    else
      throw new InputError(`the left side ${quoted(left)} must be a name, a derivative such as x', x(0), or 0`, place);
  }

  if (lists.size > 0 || draft.hamiltonian) {
    const own = [...lists.values()].flat().map(({ name }) => name);
    const spelled = applied.findIndex(
      ({ name, inside }) => name === "H" && inside.split(/[\s,]+/).every((part) => part === "t" || own.includes(part)),
    );
    if (spelled >= 0 && !draft.hamiltonian)
      draft.definitions.push({ name: "H", ...applied.splice(spelled, 1)[0].value });
    const energy = draft.definitions.find(({ name }) => name === "H" || name === "hamiltonian");
    const [other] = [...draft.equations, ...draft.constraints];
    if (other) throw new InputError("an equation cannot stand beside a Hamiltonian, which gives them all", other.place);
    if (!draft.hamiltonian && !energy)
      throw new InputError("positions and momenta need a line such as H = p^2/2 + q^2/2", { file });
    draft.hamiltonian ??= { text: energy!.name, place: energy!.place };
    draft.equations = canonicalVariables(lists.get("positions") ?? [], lists.get("momenta") ?? [], { file });
  }
  const variables = new Set(draft.equations.map(({ name }) => name));
  for (const { name, inside, value } of applied) {
    const names = inside.split(",").map((part) => part.trim());
    const isFunction = !variables.has(name) && names.every((argument) => PLAIN_NAME.test(argument));
    if (isFunction) draft.definitions.push({ name, arguments: names, ...value });
    else draft.initial.push({ name, time: { text: inside, place: value.place }, ...value });
  }
  return draft;
}

/** Drops comments, splits at semicolons, and joins lines that an open bracket or an operator continues. */
function statements(text: string, file: string | undefined, header: { name?: string; source?: string }): Written[] {
  const found: { text: string; place: Place }[] = [];
  let depth = 0;
  let continues = false;
  text.split("\n").forEach((raw, index) => {
    const heading = /^\s*(name|source)\s*:(?!=)(.*)$/.exec(raw);
    if (heading) {
      header[heading[1] as "name" | "source"] = heading[2].trim();
      return;
    }
    const line = plainNotation(raw.replace(/(?:#|\/\/).*|^\s*%.*/, "")).trim();
    for (const [position, part] of line.split(/;|,(?=\s*[\p{L}_][\p{L}\d_']*(?:\([^()]*\))?\s*=(?!=))/u).entries()) {
      if (part.trim() === "") continue;
      const goesOn = position === 0 && (continues || (depth > 0 && !EQUALS.test(part)) || /^[-+*/]/.test(part));
      if (
        goesOn &&
        continues &&
        found.length > 0 &&
        EQUALS.test(found.at(-1)!.text) &&
        /^\s*\p{L}[\p{L}\d_']*(?:\([^()]*\))?\s*=(?!=)/u.test(part) &&
        !/[,:]\s*$/.test(found.at(-1)!.text)
      )
        throw new InputError("it ends in an operator, and the next line is another equation", found.at(-1)!.place);
      if (goesOn && found.length > 0) found.at(-1)!.text += ` ${part}`;
      else {
        found.push({ text: part.trim(), place: { file, line: index + 1 } });
        depth = 0;
      }
      depth += part.split("(").length - part.split(")").length;
      continues = /[-+*/^,?:]$/.test(part.trim());
    }
  });
  return found;
}

function sides(statement: string, place: Place): [string, Written] {
  const sign = EQUALS.exec(statement);
  if (!sign) throw new InputError(`${quoted(statement)} is not an equation; start a comment with #`, place);
  return [statement.slice(0, sign.index).trim(), { text: statement.slice(sign.index + sign[0].length), place }];
}

function readSpan({ text, place }: Written): [Written, Written] {
  const ends = text.split(/\.{3}(?!\d)|\.{2}|…/);
  if (ends.length !== 2 || /\.{3}\d/.test(text)) throw new InputError("write the span as t = start..end", place);
  return [
    { text: ends[0], place },
    { text: ends[1], place },
  ];
}

/** `h`, `x = 1` or `h, falling, terminal`. */
function readEvent(statement: string, place: Place): ProblemDraft["events"][number] {
  const parts = statement.split(",");
  const words: string[] = [];
  while (parts.length > 1 && PLAIN_NAME.test(parts.at(-1)!.trim())) words.push(parts.pop()!.trim());
  const direction = DIRECTIONS.find((known) => words.includes(known));
  const unknown = words.find((word) => word !== direction && word !== "terminal");
  if (unknown)
    throw new InputError(`${quoted(unknown)} is unexpected: an event is rising or falling, and terminal`, place);
  const formula = parts.join(",");
  const [left, right] = EQUALS.test(formula) ? sides(formula, place) : [];
  return {
    text: right ? `${left} - (${right.text})` : formula,
    place,
    direction,
    terminal: words.includes("terminal"),
  };
}

/** Where the first word that a message quotes stands in a line, counted from 1. */
export function columnBlamed(reason: string, line: string): number | undefined {
  const word = /"([\p{L}\d_]+)"/u.exec(reason)?.[1];
  return (word && line.search(new RegExp(`(?<![\\p{L}_])${word}(?![\\p{L}\\d_])`, "u")) + 1) || undefined;
}

/** An error is placed at the start of its statement. In one of several lines, this moves it to the word that it names. */
export function atBlamedLine(error: InputError, { text, file }: SourceText): InputError {
  const { line: first } = error.place;
  if (first === undefined) return error;
  const next = statements(text, file, {}).find(({ place }) => place.line! > first)?.place.line ?? Infinity;
  const offset = text
    .split("\n")
    .slice(first - 1, next - 1)
    .findIndex((line) => columnBlamed(error.reason, line.replace(/#.*/, "")));
  return offset > 0 ? new InputError(error.reason, { file, line: first + offset }) : error;
}
