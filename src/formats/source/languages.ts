// What differs between the languages in which people write coefficients down. One parser serves them all.

export interface Language {
  readonly name: string;
  readonly endings: readonly string[];
  readonly comment: RegExp;
  /** What joins a line to the next. */
  readonly continuation?: RegExp;
  /** Set if it has more forms of text than that between quotes on one line. */
  readonly strings?: RegExp;
  /** The end of a line that cannot be inside brackets. */
  readonly restart?: RegExp;
  readonly blocks: "braces" | "indents" | "words";
  /** The index of a list's first entry. */
  readonly base: 0 | 1;
  /** Whether a statement runs on over the end of a line. */
  readonly needsSemicolon?: boolean;
  /** Whether spaces part the entries of a matrix, and ends of lines its rows. */
  readonly hasMatrices?: boolean;
  /** Whether a(1) can be an entry of a. */
  readonly hasRoundIndices?: boolean;
  /** Whether 2a is a product. */
  readonly juxtaposes?: boolean;
  /** Whether a function gives the value of its last expression. */
  readonly returnsLast?: boolean;
  /** Whether 1/2 is zero. */
  readonly truncates?: boolean;
  /** The signs between a record and its member. */
  readonly members: readonly string[];
  /** What gives away a text without a file name. */
  readonly mark?: RegExp;
}

const SLASHES = /\/\/.*|\/\*[^]*?(?:\*\/|$)/y;
const braced = { comment: SLASHES, blocks: "braces", base: 0, members: [".", "->", "::"] } as const;
const compiled = { ...braced, needsSemicolon: true, truncates: true } as const;

const FORTRAN: Language = {
  name: "Fortran",
  endings: ["f90", "f95", "f03", "f08", "fypp"],
  comment: /!.*|^#.*/my,
  continuation: /&[ \t]*(?:!.*)?\n(?:[ \t]*(?:!.*)?\n)*[ \t]*&?/y,
  strings: /"[^"\n]*"|'[^'\n]*'/y,
  restart: /\n/y,
  blocks: "words",
  base: 1,
  hasRoundIndices: true,
  truncates: true,
  members: ["%"],
  mark: /^\s*(?:subroutine \w|implicit none|real ?\(.*::|double precision|data +\w.*\/)|\d_[dwq]p\b|\d\.\d*d[+-]?\d/im,
};

const FIXED_FORTRAN: Language = {
  ...FORTRAN,
  endings: ["f", "for", "f77", "ftn"],
  comment: /!.*|^[cC*#].*/my,
  continuation: /(?:&[ \t]*)?\n(?:(?:[cC*!].*|[ \t]*)\n)* {5}[^\s0]|&[ \t]*\n/y,
  mark: /^ {5}[&$+*1-9] *\S.*\n(?:.*\n){0,200}? {6}\S|^[cC](?: {3,}[a-zA-Z]| ?-{3}).*\n(?:.*\n){0,200}? {6}\S/m,
};

/** For prose, listings from computer algebra systems, and whatever shows no language. */
export const PLAIN: Language = {
  name: "text",
  endings: ["txt", "md", "rst", "tex", "json", "jsonc", "mpl", "wl", "nb"],
  comment: /(?:#|%|!(?![=[])|(?<![\d)] ?)\/\/|\/\/(?! ?[-\d(])).*|\/\*[^]*?(?:\*\/|$)|\(\*[^]*?\*\)/y,
  continuation: /(?:\.\.\.|\\)[ \t]*\n/y,
  blocks: "braces",
  base: 1,
  hasMatrices: true,
  hasRoundIndices: true,
  juxtaposes: true,
  members: [".", "->"],
};

/** In the order in which their marks are tried. */
const LANGUAGES: readonly Language[] = [
  {
    ...compiled,
    name: "Rust",
    endings: ["rs"],
    returnsLast: true,
    strings: /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\.)'/y,
    mark: /\bf(?:32|64)\b|\bvec!|\blet mut\b/,
  },
  { ...compiled, name: "Java", endings: ["java", "cs"], mark: /\bnew double ?\[|\bstatic final\b/ },
  {
    ...compiled,
    name: "C",
    endings: ["c", "h", "cc", "cpp", "cxx", "hh", "hpp", "hxx", "ipp", "tpp", "tcc", "inl", "cu", "cuh", "def"],
    comment:
      /\/\/.*|\/\*[^]*?(?:\*\/|$)|#[ \t]*if[ \t]+0\b[^]*?#[ \t]*(?:else|endif).*|#(?![ \t]*define[ \t]+\w+[ \t])(?:.*\\\n)*.*/y,
    continuation: /\\\n/y,
    mark: /\b(?:double|float)\b[ *&]+\w+ *[[=(,;]|^#(?:include|define)\b|\bstd::|\w->\w.*;|\]\[\d+\] *=.*;/m,
  },
  {
    name: "Julia",
    endings: ["jl"],
    returnsLast: true,
    comment: /#=[^]*?(?:=#|$)|#.*|"""[^]*?"""/y,
    blocks: "words",
    base: 1,
    hasMatrices: true,
    juxtaposes: true,
    members: ["."],
    mark: /\d ?\/\/ ?\d+(?![\p{L}\d])|\bbig"|\bconvert\(T|::Type\b|\bzeros\(T/u,
  },
  {
    ...braced,
    name: "JavaScript",
    endings: ["js", "mjs", "cjs", "ts", "mts", "cts", "jsx", "tsx"],
    strings: /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[^])*`|(?<=[(,=:] ?)\/(?:[^/\\\n]|\\.)+\//y,
    mark: /^\s*(?:export )?(?:const|let|var) \w.*[;[{]\s*$/m,
  },
  {
    name: "Python",
    endings: ["py", "pyx", "sage"],
    comment: /#.*|[rRbfu]?(?:"""[^]*?"""|'''[^]*?''')/y,
    continuation: /\\\n/y,
    restart: /\n[ \t]*(?:def|class) /y,
    blocks: "indents",
    base: 0,
    members: ["."],
    mark: /^\s*(?:def \w+\(|class \w+.*:$|import \w|from \S+ import )|\b(?:j?np|numpy|torch)\.\w/m,
  },
  {
    name: "R",
    endings: ["r"],
    returnsLast: true,
    strings: /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'/y,
    comment: /#.*/y,
    blocks: "braces",
    base: 1,
    members: ["$", "@"],
    mark: /\w *<- *\S|[=(] *c\(.*,/,
  },
  FIXED_FORTRAN,
  FORTRAN,
  {
    name: "MATLAB",
    endings: ["m"],
    comment: /%\{\s*\n[^]*?%\}|[%#].*/y,
    continuation: /\.\.\..*\n/y,
    blocks: "words",
    base: 1,
    hasMatrices: true,
    hasRoundIndices: true,
    members: ["."],
    mark: /^\s*function\b.*=|= *zeros\(.*\);/m,
  },
];

const endingOf = (file = "") => /\.(\w+)(?:\.in)?$/.exec(file)?.[1].toLowerCase() ?? "";

/** Nothing, unless the name is that of a source file. */
export function languageOfFile(file: string | undefined): Language | undefined {
  return LANGUAGES.find(({ endings }) => endings.includes(endingOf(file)));
}

export function languageOf(text: string, file?: string): Language {
  const named = languageOfFile(file);
  // Mathematica shares MATLAB's ending, and free form often has the ending of fixed form.
  if (named?.name === "MATLAB" && /\(\*|\bSqrt\[|= *\{\s*\{/.test(text) && !/^\s*(?:%|function\b)/m.test(text))
    return PLAIN;
  if (
    named === FIXED_FORTRAN &&
    /^ {0,4}(?![cC]\b)[a-zA-Z]\w*(?:\(.*\))? *(?:=|::)|^ {0,4}(?:module|subroutine)\b/im.test(
      text.replace(/^[cC*] .*/gm, ""),
    )
  )
    return FORTRAN;
  if (named) return named;
  const head = text.slice(0, 20_000);
  const guessed = LANGUAGES.find(
    (language) => language.mark?.test(head) && (language !== FIXED_FORTRAN || FORTRAN.mark!.test(head)),
  );
  // What is only a guess must not convict 1/2, nor run a line on.
  if (guessed) return { ...guessed, truncates: false };
  return /(?:\w[[(]|\b[aA][[(]\d+ ?(?:,|\]\[)) ?0 ?[\]),][\d ,[\])]*:?=/.test(text) ? { ...PLAIN, base: 0 } : PLAIN;
}
