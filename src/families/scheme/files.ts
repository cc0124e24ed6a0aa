import { at, InputError } from "../../common/errors.js";
import { quoted } from "../../common/words.js";
import { GRID_VALUE, looksLikeScheme, schemeOfText, type TypedScheme } from "./method.js";
import type { JsonValue } from "../../formats/json.js";
import { latexNumber } from "../../formats/latex.js";
import { linesFromLatex } from "../../formats/listing/from-latex.js";
import { HEADER_KEYS, readHeader, writeHeader } from "../../formats/method-json.js";
import type { SourceText } from "../../formats/text-file.js";

export function readSchemeJson(json: JsonValue): TypedScheme {
  const notes: string[] = [];
  const fields = json.fields(["equation"], [...HEADER_KEYS, "definitions"], notes);
  const definitions = Object.fromEntries(
    [...(fields.definitions?.members() ?? [])].map(([name, value]) => [name, value.formula()]),
  );
  return at(fields.equation.place, "", () =>
    schemeOfText(readHeader(fields, notes), fields.equation.string(), definitions),
  );
}

function withoutLatex(text: string): string {
  if (!/\\[a-zA-Z]/.test(text)) return text;
  const bracketed = text
    .replace(
      GRID_VALUE,
      (value) =>
        ` u[${value
          .slice(1)
          .match(/[nijm]\s*(?:[-+]\s*\d+)?/g)!
          .join()}] `,
    )
    .replace(/\\Delta\s*t/g, " k ")
    .replace(/\\Delta\s*x/g, " h ");
  return bracketed
    .split("\n")
    .map((line) =>
      linesFromLatex(line.replaceAll("&", " "))
        .map((own) => own.text)
        .join(" ")
        .replace(/(?<=[\p{L}\d)\]])\s*(?=\(|\bu\[)|(?<=[\p{L}\d)\]])\s+(?=\p{L})/gu, "*"),
    )
    .join("\n");
}

/** One equation, which may run over several lines, and lines such as r = a*k/h. Lines with no sign of equality are titles. */
export function readSchemeText({ text, file }: SourceText): TypedScheme {
  const definitions = new Map<string, string>();
  const equation = { text: "", line: 1 };
  withoutLatex(text)
    .split("\n")
    .forEach((raw, index) => {
      for (const part of raw.replace(/(?:#|\/\/|%).*/, "").split(/;|,\s*(?:where|with)\b/)) {
        const [, name, value] = /^\s*(?:where\s+|with\s+)?(\p{L}[\p{L}\d_]*)\s*=(.*)$/u.exec(part) ?? [];
        const goesOn = equation.text !== "" && (/[-+*/=(]\s*$/.test(equation.text) || /^\s*[-+*/=]/.test(part));
        if (name) definitions.set(name, value.trim());
        else if (goesOn) equation.text += ` ${part.trim()}`;
        else if (equation.text === "" && looksLikeScheme(`${part} = ${part}`))
          Object.assign(equation, { text: part.trim(), line: index + 1 });
        else if (part.includes("="))
          throw new InputError(`${quoted(part)} is a second equation; a scheme has one`, { file, line: index + 1 });
      }
    });
  return at({ file, line: equation.line }, "", () => schemeOfText({}, equation.text, Object.fromEntries(definitions)));
}

export function writeScheme(scheme: TypedScheme): object {
  return { ...writeHeader(scheme), equation: scheme.equation, definitions: scheme.definitions };
}

export function schemeAsText({ equation, definitions }: TypedScheme): string {
  return [...Object.entries(definitions).map(([name, text]) => `${name} = ${text}`), equation].join("\n");
}

export function schemeAsLatex({ field, terms }: TypedScheme): string {
  const index = (letter: string, shift: number) => `${letter}${shift > 0 ? "+" : ""}${shift || ""}`;
  const products = terms.map(
    ({ level, offset, weight }) =>
      `\\left(${latexNumber(field.format(weight))}\\right) u_{${index("j", offset)}}^{${index("n", level)}}`,
  );
  return `${products.join(" + ")} = 0`;
}
