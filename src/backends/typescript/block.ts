import type { Expression } from "../../expression/graph.js";
import type { Code } from "./code.js";
import type { Names } from "./names.js";
import { printExpression } from "./print-expression.js";
import type { Line } from "../../ir/schedule.js";
import { declare, type Statement } from "./statements.js";

/** Where a value that the block does not compute comes from. With a name, it is loaded into a local at first use. */
export interface Input {
  readonly from: Code;
  readonly name?: string;
}

export interface BlockOptions {
  readonly names: Names;
  input(node: Expression): Input | undefined;
  /** The user's name for a node, if it has one. */
  label(node: Expression): string | undefined;
  /** Appended to the names of temporaries, to tell the stages apart. */
  readonly suffix?: string;
}

/** Writes scheduled lines as statements. */
export class Block {
  readonly statements: Statement[] = [];
  private readonly known = new Map<Expression, Code>();
  private readonly options: BlockOptions;
  private temporaries = 0;

  constructor(options: BlockOptions) {
    this.options = options;
  }

  value(root: Expression): Code {
    return printExpression(root, (node) => this.known.get(node) ?? this.load(node));
  }

  /** `store` makes the statement for an output. */
  write(lines: readonly Line[], store: (output: number, value: Code) => Statement): this {
    const { names, suffix = "" } = this.options;
    for (const { node, output } of lines) {
      const value = this.value(node);
      if (output !== undefined) this.statements.push(store(output, value));
      else this.bind(node, names.fresh((this.options.label(node) ?? `u${++this.temporaries}`) + suffix), value);
    }
    return this;
  }

  private load(node: Expression): Code | undefined {
    const input = this.options.input(node);
    return input?.name === undefined ? input?.from : this.bind(node, this.options.names.fresh(input.name), input.from);
  }

  private bind(node: Expression, name: Code, value: Code): Code {
    this.statements.push(declare(name, value));
    this.known.set(node, name);
    return name;
  }
}
