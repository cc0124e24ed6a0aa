// What names and words suggest. They count for little, as they differ from author to author.
import { lastPart } from "../formats/source/references.js";
import type { Piece } from "../formats/source/piece.js";

/** The words of a name, without its owner: `tab.bHat_2` has b, hat and 2. */
export const wordsIn = (name: string) =>
  lastPart(name)
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\d)|(?<=\d)(?=\p{L})/gu, " ")
    .toLowerCase()
    .split(/[^\p{L}\p{M}\d*]+/u)
    .filter(Boolean);

const namedBy =
  (pattern: RegExp) =>
  ({ name }: Pick<Piece, "name">) =>
    wordsIn(name).some((word) => pattern.test(word));

export const isNamedMatrix = namedBy(
  /^(?:(?:rk|m)?a(?:ij|mat|[ei]|exp|imp|t|bar)?|alpha|α|beta|matrix|lower|tableau|butcher|stages)$/,
);
export const isNamedWeights = namedBy(/^(?:(?:rk)?b(?:[jietu]|vec|exp|imp)?|w|weights?|sol|result|m)$/);
export const isNamedNodes = namedBy(/^(?:(?:rk)?c(?:i|s|e|vec|exp|imp|t)?|nodes?|times?|absciss\w+)$/);
export const isNamedEmbedded = namedBy(/hat|star|\*|\p{M}|^bh+$|^bs$|emb|eest|^low|^alt|^d$|prime|^est$/u);
export const isNamedError = namedBy(/^(?:e|er|ec|evec|db|dc|delta|te)$|err|diff|tilde/);
export const isNamedGamma = namedBy(/^(?:g|gam|gamma|γ)s?$/);

export const INTEGRATOR_WORDS =
  /runge|kutta|butcher|rosenbrock.{0,12}(?:meth|solv|integ|tab|coef|\.\w+ )|nystr|dormand|fehlberg|verner|bogacki|cash.?karp|bashforth|moulton|symplectic.?(?:int|meth|rk|euler)|time.?step(?:per|ping)|(?<![a-z])(?:(?:[aeip]|e?s?di|ssp|ls|sp)?rk[a-z]{0,2}_?\d|ssprk|e?s?dirk|imex|heun|dopri|radau|tsit|bdf|ros\d|rodas|adams.?(?:meth|coef|pred|\.\w+ ))/i;
/** Beside these, even a method of order 1 or 2 is no coincidence. */
export const METHOD_WORDS =
  /runge|kutta|butcher|tableau|(?<![a-z])(?:ssp|e?s?di|e)?rk(?![a-z]{2})|imex|heun|euler|midp|trapez|ralston|lobatto|radau|gauss|crank/i;
export const MULTISTEP_WORDS =
  /adams|bashforth|moulton|multi.?step|predictor|corrector|backward.?diff|(?<![a-z])(?:s?bdf|(?:abm?|am|gear)(?![a-z]))/i;
export const STENCIL_WORDS =
  /stencil|derivative|derivs?(?![a-z])|fin(?:ite)?.?diff|(?:central|forward|backward|centered|centred).{0,12}diff|laplac|(?<![a-z])fd(?![a-z])/i;
export const SPLITTING_WORDS =
  /sympl|splitting.?(?:meth|coef|sch)|verlet|leap.?frog|drift|kick|yoshida|(?<![a-z])ruth|mclachlan|omelyan|blanes|suzuki|composition.?(?:meth|coef|sch)|sprk|pefrl/i;
