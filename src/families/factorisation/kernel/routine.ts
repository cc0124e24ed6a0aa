// An algorithm with loops and branches is written once, against this. With its bounds known it comes out unrolled, on
// locals or on an array of the module, and past the code budget with its loops.
import { range } from "../../../common/arrays.js";
import { code, identifier, indent, join, wrapped, type Code } from "../../../backends/typescript/code.js";

export type Index = number | Code;

/** The entry of a matrix, or of a vector if the column is left out. */
export type Cells = (row: Index, column?: Index) => Code;

const grouped = (index: Code) => (index.text.includes(" ") ? code`(${index})` : index);

export function offset(index: Index, by: Index): Index {
  if (typeof index === "number") return typeof by === "number" ? index + by : offset(by, index);
  return by === 0 ? index : typeof by === "number" && by < 0 ? code`${index} - ${-by}` : code`${index} + ${by}`;
}

export function cellsOf(array: Code, width = 1): Cells {
  return (row, column = 0) =>
    code`${array}[${offset(typeof row === "number" ? row * width : width === 1 ? row : code`${width} * ${grouped(row)}`, column)}]`;
}

/** More than this would be spilled, and each branch would move them all. */
const MOST_LOCALS = 30;

/** Multiply-adds on an array that stay well within the bytecode that V8 optimises. */
const MOST_UNROLLED_WORK = 1300;

export type Form = "locals" | "array" | "loops";

/** `cells` is the size of its working storage, and `work` its multiply-adds, roughly. */
export function formFor(cells: number, work: number): Form {
  return work + cells > MOST_UNROLLED_WORK ? "loops" : cells <= MOST_LOCALS ? "locals" : "array";
}

export class Routine {
  readonly form: Form;
  /** Additions, multiplications, divisions and roots, each branch counted. It means something only if unrolled. */
  operations = 0;
  /** The arrays of the module that it works in, with their lengths. */
  readonly scratch = new Map<string, number>();
  private readonly locals = new Set<string>();
  private readonly counts = new Map<string, number>();
  private lines: Code[] = [];
  private isLooped: boolean;

  constructor(form: Form) {
    this.form = form;
    this.isLooped = form === "loops";
  }

  get body(): Code {
    const declared =
      this.locals.size > 0
        ? [
            code`let ${wrapped(
              [...this.locals].map((name) => code`${identifier(name)} = 0`),
              code`,`,
            )};`,
          ]
        : [];
    return join([...declared, ...this.lines], code`\n`);
  }

  /** Working storage, whose entries must be set before they are read. */
  matrix(name: string, rows: number, width = 1): Cells {
    if (this.form !== "locals") return this.array(name, rows, width);
    return (row, column = 0) => {
      const local = width === 1 ? `${name}${row.toString()}` : `${name}${row.toString()}_${column.toString()}`;
      this.locals.add(local);
      return identifier(local);
    };
  }

  /** Working storage that can take any index. */
  array(name: string, rows: number, width = 1): Cells {
    const array = `${name}Work`;
    this.scratch.set(array, Math.max(rows * width, this.scratch.get(array) ?? 0));
    return cellsOf(identifier(array), width);
  }

  line(text: Code): void {
    this.lines.push(text);
  }

  constant(stem: string, value: Code): Code {
    const name = this.fresh(stem);
    this.counted(code`const ${name} = ${value};`);
    return name;
  }

  variable(stem: string, value: Code | number): Code {
    const name = this.fresh(stem);
    this.counted(code`let ${name} = ${value};`);
    return name;
  }

  set(target: Code, value: Code | number): void {
    this.counted(code`${target} = ${value};`);
  }

  add(target: Code, value: Code): void {
    this.counted(code`${target} += ${value};`);
  }

  subtract(target: Code, value: Code): void {
    this.counted(code`${target} -= ${value};`);
  }

  swap(a: Code, b: Code): void {
    const kept = this.constant("kept", a);
    this.line(code`${a} = ${b};`);
    this.line(code`${b} = ${kept};`);
  }

  /** start + Σ term, or start − Σ term. */
  sum(stem: string, start: Code | 0, from: Index, to: Index, term: (k: Index) => Code, sign: 1 | -1 = 1): Code {
    if (this.isLooped || typeof from !== "number" || typeof to !== "number") {
      const total = this.variable(stem, start);
      this.each(from, to, (k) => (sign > 0 ? this.add(total, term(k)) : this.subtract(total, term(k))));
      return total;
    }
    const terms = [...(start === 0 && sign > 0 && from < to ? [] : [code`${start}`]), ...range(from, to).map(term)];
    return this.constant(stem, wrapped(terms, sign > 0 ? code` +` : code` -`));
  }

  /** From `from` up to, and without, `to`. */
  each(from: Index, to: Index, body: (index: Index) => void, isDownward = false): void {
    if (!this.isLooped && typeof from === "number" && typeof to === "number")
      return (isDownward ? range(from, to).reverse() : range(from, to)).forEach((k) => body(k));
    const k = this.fresh("k");
    const head = isDownward
      ? code`let ${k} = ${offset(to, -1)}; ${k} >= ${from}; ${k}--`
      : code`let ${k} = ${from}; ${k} < ${to}; ${k}++`;
    this.block(code`for (${head})`, () => body(k));
  }

  eachCell(rows: number, columns: number, body: (row: Index, column: Index) => void): void {
    this.each(0, rows, (i) => this.each(0, columns, (j) => body(i, j)));
  }

  /** For work that is not worth unrolling. It must not touch locals by index. */
  looped(body: () => void): void {
    const { isLooped, operations } = this;
    this.isLooped = true;
    body();
    [this.isLooped, this.operations] = [isLooped, operations];
  }

  /** For an index that is known only as it runs, and that may be one from `from` up to `to`. Locals need a branch for each. */
  pick(index: Code, from: Index, to: Index, body: (index: Index) => void): void {
    if (this.form === "locals") this.each(from, to, (k) => this.when(code`${index} === ${k}`, () => body(k)));
    else if (from !== to) this.when(code`${index} >= ${from}`, () => body(index));
  }

  when(condition: Code, body: () => void): void {
    this.block(code`if (${condition})`, body);
  }

  unless(condition: Code, result: Code): void {
    this.line(code`if (!(${condition})) return ${result};`);
  }

  block(head: Code, body: () => void): void {
    const outer = this.lines;
    this.lines = [];
    body();
    if (this.lines.length > 0) outer.push(code`${head} {\n${indent(join(this.lines, code`\n`))}\n}`);
    this.lines = outer;
  }

  private counted(statement: Code): void {
    this.operations += statement.text.replace(/\[[^\]]*\]/g, "").match(/\s[-+*/]=?\s|sqrt/g)?.length ?? 0;
    this.line(statement);
  }

  private fresh(stem: string): Code {
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return identifier(`${stem}${count}`);
  }
}
