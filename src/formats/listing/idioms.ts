// Ways in which particular languages and libraries hold their lists, rewritten to plain ones. Lines stay in place.

const MOST_REPEATS = 200;
const SUNDIALS_CONSTANTS: Readonly<Record<string, string>> = { ZERO: "0", HALF: "0.5", ONE: "1", TWO: "2" };

function repeated(whole: string, item: string, times: string): string {
  return Number(times) > MOST_REPEATS ? whole : `[${Array<string>(Number(times)).fill(item).join(", ")}]`;
}

/** Python's `[0]*3`, perhaps joined to another list, and Rust's `[0.0; 3]`, which in MATLAB is a column. */
function withRepeatsWritten(text: string): string {
  const python = text
    .replace(
      /(?<![\w\])(] ?)\[([^[\],;\n]{1,200})\] ?\* ?(\d+)(?![\d.]| ?\/)/g,
      (whole, item: string, times: string) =>
        /[\d.] +[-+]?[\d.]/.test(item) ? whole : `\0${repeated(whole, item, times)}\0`,
    )
    .replace(/\]\0 ?\+ ?\0?\[|\] ?\+ ?\0\[/g, ", ")
    .replaceAll("\0", "");
  return /\bf(?:32|64)\b/.test(text) ? python.replace(/\[(-?[\d.][^[\],;\n]{0,200}); ?(\d+)\]/g, repeated) : python;
}

/** Boost's odeint has a class for each row, whose constructor fills `(*this)`. */
function withRowClassesNamed(text: string): string {
  let target = "";
  return text.replace(
    /\b(?:struct|class) +\w*?_?([a-z]+)(\d*)\b|\( ?\*this ?\)/g,
    (whole, name?: string, row?: string) => {
      if (name === undefined) return target || whole;
      target = row ? `${name}[${row}]` : name;
      return whole;
    },
  );
}

export function plainIdioms(text: string): string {
  const plain = withRowClassesNamed(withRepeatsWritten(text))
    .replace(/, *(?:dtype|device) *= *[\w.]+/g, "")
    .replace(/<\/?math>/g, "$$")
    .replace(/(?<![\w)*] ?)\*\*([^*|\n]{1,80})\*\*(?![\w(])/g, "$1");
  return text.includes("RCONST")
    ? plain.replace(/(?<!define +)\b(?:ZERO|HALF|ONE|TWO)\b(?! *=)/g, (name) => SUNDIALS_CONSTANTS[name])
    : plain;
}
