// Straight-line code. Builders declare whatever might be needed, and `prune` drops what nothing reads.
import { code, comment, type Code } from "./code.js";

export interface Statement {
  readonly code: Code;
  /** Set if the statement does nothing but declare this name. */
  readonly declares?: string;
  readonly isHeading?: true;
}

export function declare(name: Code, value: Code, remark?: string): Statement {
  const statement = code`const ${name} = ${value};`;
  return { code: remark === undefined ? statement : code`${statement} ${comment(remark)}`, declares: name.text };
}

export function assign(target: Code, value: Code): Statement {
  return { code: code`${target} = ${value};` };
}

/** A blank line and a comment. It goes if all that stands under it goes. */
export function heading(text: string): Statement {
  return { code: code`\n${comment(text)}`, isHeading: true };
}

export function readsOf(...blocks: readonly (readonly Statement[])[]): Set<string> {
  return new Set(blocks.flat().flatMap((statement) => statement.code.reads));
}

/** `readLater` are the names that code after these statements reads. */
export function prune(statements: readonly Statement[], readLater: Iterable<string> = []): Statement[] {
  const live = new Set(readLater);
  const kept: Statement[] = [];
  for (const statement of statements.toReversed()) {
    if (statement.declares !== undefined && !live.has(statement.declares)) continue;
    if (statement.isHeading && (kept.length === 0 || kept.at(-1)!.isHeading)) continue;
    for (const name of statement.code.reads) live.add(name);
    kept.push(statement);
  }
  return kept.reverse();
}

/** For a template. */
export function linesOf(statements: readonly Statement[]): string {
  return statements
    .map((statement) => statement.code.text)
    .join("\n")
    .trimStart();
}
