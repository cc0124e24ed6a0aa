// A method's LaTeX as HTML, with the fonts that it needs.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type Katex from "katex";
import { lazyPackage } from "../common/lazy.js";
import { oneLine } from "../common/words.js";
import { ONLY_FOR_READING } from "../families/runge-kutta/tableau-writers.js";
import type { Method } from "../families/index.js";
import { formatMethod } from "../catalog/load.js";

const katex = lazyPackage<typeof Katex>("katex");

/** Only `math` is markup. */
export interface Block {
  readonly remark?: string;
  readonly math?: string;
}

const SHOWN_DIGITS = 9;
/** Each character of LaTeX becomes some tens of HTML. */
const MOST_TYPESET = 30_000;

export function typeset(method: Method): Block[] {
  const whole = formatMethod(method, { format: "latex" });
  const latex = /\d{22}/.test(whole) ? formatMethod(method, { format: "latex", digits: SHOWN_DIGITS }) : whole;
  if (latex.length > MOST_TYPESET)
    return [{ remark: "The coefficients are too many to typeset; `derive` prints them." }];
  const isShownElsewhere = (text: string) =>
    [method.name, method.source, ONLY_FOR_READING].some((own) => own && oneLine(own).trim() === text);
  const blocks = latex.split(/^(%.*)$/m).flatMap((piece): Block[] => {
    const text = piece.replace(/^%/, "").trim();
    if (piece.startsWith("%")) return isShownElsewhere(text) ? [] : [{ remark: text }];
    return text
      ? [
          {
            math: katex().renderToString(text, {
              displayMode: true,
              throwOnError: false,
              trust: false,
              strict: "ignore",
              fleqn: true,
              macros: { "\\arraystretch": "1.45" },
            }),
          },
        ]
      : [];
  });
  return latex === whole ? blocks : [...blocks, { remark: `Rounded to ${SHOWN_DIGITS} digits.` }];
}

const USED_FONTS = /KaTeX_(?:Main-Regular|Main-Italic|Math-Italic|AMS-Regular|Size\d-Regular)\.woff2/;

export function mathStyles(): string {
  const read = (path: string) => readFileSync(createRequire(import.meta.url).resolve(`katex/dist/${path}`));
  return read("katex.min.css")
    .toString()
    .replace(/@font-face\{[^}]*\}/g, (face) => {
      const [file] = USED_FONTS.exec(face) ?? [];
      return file
        ? face.replace(/src:[^;}]*/, `src:url(data:font/woff2;base64,${read(`fonts/${file}`).toString("base64")})`)
        : "";
    });
}
