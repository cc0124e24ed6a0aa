import { check, parseMethod } from "../../src/index.js";

/** The verdict on a text of source code. `ending` says its language. */
export const checkSource = (ending, text, options) => check(parseMethod(text, { file: `code.${ending}` }), options);

export const summaryOf = ({ methods }) =>
  methods.map(({ kind, order, embeddedOrder, holds }) => [kind, order, embeddedOrder, holds]);

/** The text with `right` replaced by `wrong`, and the line on which that stands. */
export function withTypo(text, right, wrong) {
  const at = text.indexOf(right);
  if (at < 0) throw new Error(`${right} is not in the text`);
  return {
    text: text.slice(0, at) + wrong + text.slice(at + right.length),
    line: text.slice(0, at).split("\n").length,
  };
}
