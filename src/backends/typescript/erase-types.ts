// TypeScript to JavaScript by erasing the types, which keeps the layout and the comments. Sucrase does that in a
// sixth of the time that the compiler takes to load.
import type * as Sucrase from "sucrase";
import { lazyPackage } from "../../common/lazy.js";
import { tidy } from "./templates.js";

const sucrase = lazyPackage<typeof Sucrase>("sucrase");

const DOC_COMMENT_OF_TYPE = /^\/\*\*(?:[^*]|\*(?!\/))*\*\/\n(?=(?:export )?(?:interface|type) )/gm;
const MODIFIERS = /^( +)(?:(?:private|override|readonly) )+/gm;

export function toJavaScript(typescript: string): string {
  const bare = typescript.replace(DOC_COMMENT_OF_TYPE, "").replace(MODIFIERS, "$1");
  const { code } = sucrase().transform(bare, { transforms: ["typescript"], disableESTransforms: true });
  return tidy(code.replace(/^((?:export )?class \w+) +\{/gm, "$1 {").replace(/^(import \{.*?),? *\}/gm, "$1 }"));
}

/** As the body of a function of `exports` and `require`, for loading without a file. */
export function toCommonJs(source: string): string {
  return sucrase().transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true }).code;
}
