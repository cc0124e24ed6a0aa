// The verdict on one reading: the exact checker's, with its suspects at the places where they were written.
import { parseCoefficient } from "../algebra/coefficient.js";
import { Rational } from "../algebra/rational.js";
import { guessFraction } from "../algebra/recognize.js";
import { formatSurd, surds } from "../algebra/surd.js";
import { maximum, sortedBy } from "../common/arrays.js";
import { lazy } from "../common/lazy.js";
import { listed } from "../common/words.js";
import { familyOf, type Method } from "../families/index.js";
import { JsonValue } from "../formats/json.js";
import type { Language } from "../formats/source/languages.js";
import { ONE_TERM, ownNumbers, sourcesOf, Term, termsIn, textOf } from "../formats/source/terms.js";
import {
  type Checked,
  type CheckOptions,
  error,
  type Finding,
  note,
  SEVERAL_REPAIRS,
  type Suspect,
  warning,
  withFindings,
} from "../theory/method.js";
import { linesOfReading, type Stated } from "./claims.js";
import { digitsIn } from "./conditions.js";
import { entriesIn, methodOfDraft } from "./draft.js";
import { isLower } from "./layouts.js";
import { mend, type Mending } from "./mend.js";
import type { Draft, Reading } from "./reading.js";

export interface SourceMethod {
  readonly method: Method;
  readonly line: number;
  /** Whether it was written as lists and constants, and not as formulas. */
  readonly isFromData?: boolean;
  check(options: CheckOptions): Checked<Method>;
}

const HIGHEST_NARROWED = 4;

const isError = ({ severity }: Finding) => severity === "error";

/** The term and what it names. */
const bare = (term: Term): Term[] => [term, ...(term.op === "written" ? bare(term.args[0]) : [])];

/** An entry that is computed from several numbers has no name, and stands where the last of them does. */
function placeOf(term: Term | undefined): Pick<Suspect, "name" | "line" | "column"> {
  const sources = sourcesOf([term]);
  const own = sources.find((source) => bare(term!).includes(source));
  const source = own ?? sortedBy(sources, ({ spot }) => -spot!.line).at(0);
  return { name: (own?.op === "written" && own.text) || undefined, ...source?.spot };
}

function suggestionFor({ source, value, slip }: Mending): string {
  if (slip) return slip.term === source ? slip.text : (textOf(source, new Map([[slip.term, slip.text]])) ?? `${value}`);
  const guess = guessFraction(Rational.fromNumber(value), Rational.fromNumber(1e-13 * (1 + Math.abs(value))));
  const digits = maximum(
    ownNumbers(source).map(({ text }) => digitsIn(text).digits),
    4,
  );
  return guess.confidence > 5 ? formatSurd(guess.value) : `${Number(value.toPrecision(Math.min(digits, 14)))}`;
}

function suspectOf(
  mending: Mending,
  repair: number,
  entries: ReadonlyMap<string, Term>,
  exact: readonly Suspect[],
): Suspect {
  const { source, slip } = mending;
  const [entry] = [...entries].find(([, term]) => bare(term).includes(source)) ?? [];
  const place = { ...placeOf(source), ...(slip && slip.term.spot!.line > source.spot!.line && slip.term.spot) };
  // The exact checker knows more digits, and the true fraction.
  const known = exact.find(
    (suspect) =>
      suspect.entry === entry &&
      Math.abs(surds.toNumber(parseCoefficient(suspect.suggested).value) - mending.value) <
        1e-3 * Math.abs(mending.value - source.value),
  );
  const own = { found: textOf(source) ?? `${source.value}`, suggested: suggestionFor(mending), slip: slip?.name };
  return { entry: entry ?? place.name ?? "a factor", ...own, ...known, repair, ...place };
}

/** A slip can leave a sound method of lower order, with too little gained by its mending to call it a fault. */
function nearMissOf({ conditions, tolerance, order: implied }: Reading, order: number): Mending[] {
  const mending = order < 3 && implied === undefined ? mend(conditions, new Map(), tolerance) : undefined;
  return mending?.slip && mending.spare >= 1 ? [mending] : [];
}

function nearMissWarning(mending: Mending): Finding {
  const { name = "a number", line } = placeOf(mending.source);
  const change = `${name} on line ${line} were ${suggestionFor(mending)} (${mending.slip!.name})`;
  return warning("near-miss", `the order would be higher if ${change}: state the order that is meant`);
}

/** In C and its like, 1/2 is zero. */
function truncations({ conditions }: Reading, language: string): Suspect[] {
  return termsIn(conditions.flatMap(({ slots }) => slots)).flatMap((term) => {
    const [text, [number]] = term.op === "/" && term.isWhole ? [textOf(term)!, ownNumbers(term)] : ["", []];
    return text
      ? [
          {
            entry: text,
            found: text,
            suggested: text.replace("/", ".0/"),
            slip: `${language} divides whole numbers to a whole number`,
            repair: 1,
            ...number.spot,
          },
        ]
      : [];
  });
}

export function sourceMethodOf(
  reading: Reading,
  { name, claim }: Stated,
  language: Language,
  read: (json: JsonValue) => Method,
): SourceMethod {
  const drafts = reading.drafts();
  const [first, last] = linesOfReading(reading);
  const assumed = `taken as read: ${first === last ? `line ${first}` : `lines ${first} to ${last}`}, where ${reading.assumptions.join(", ")}`;
  const methodFor = (draft: Draft, texts = new Map<Term, string>()): Method => {
    const method = methodOfDraft(draft, texts, read);
    return {
      ...method,
      name,
      notes: [assumed, ...(method.notes ?? [])],
      doubts: [...(reading.doubts ?? []), ...(method.doubts ?? [])],
    } as Method;
  };
  const method = methodFor(drafts[0]);
  const checkOf = (own: Method, options: CheckOptions) => familyOf(own).check(own, options) as Checked<Method>;

  /** The check with what the file claims, where the method falls short of that. */
  function withClaim(plain: Checked<Method>, options: CheckOptions): Checked<Method> {
    const reached = ({ result }: Checked<Method>) => Math.max(result.order, result.embeddedOrder ?? 0);
    const { order, embeddedOrder } = plain.result;
    if (claim?.isConstant && order < claim.order && claim.order === embeddedOrder) {
      const swapped = warning(
        "claim",
        `${claim.where} says order ${claim.order}, which is that of the embedded weights: the rows may be swapped`,
      );
      return { ...plain, result: withFindings(plain.result, [swapped]) };
    }
    if (options.order !== undefined || reached(plain) >= (claim?.order ?? HIGHEST_NARROWED + 1)) return plain;
    // No method gains an order on a narrower class of problems unless it was made for that class.
    for (const draft of plain.result.holds || claim ? drafts.slice(1) : []) {
      const narrower = checkOf(methodFor(draft), options);
      if (narrower.result.holds && reached(narrower) >= (claim?.order ?? reached(plain) + 1)) return narrower;
    }
    // No explicit method has an order above its stages, so such a claim is about something else.
    const isExplicit = isLower(reading.tableau?.().A ?? [[ONE_TERM]], -1);
    if (!claim || (reading.tableau && (isExplicit || plain.result.stages === 1) && claim.order > plain.result.stages))
      return plain;
    const claimed = checkOf(method, { ...options, order: claim.order });
    const { suspects, findings, stages } = claimed.result;
    const statement = `${claim.where} says order ${claim.order}`;
    // The number in a name may count the stages.
    const isStageCount =
      claim.isFromName &&
      claim.order === stages &&
      (stages > 4 || !isExplicit || findings.some(({ code }) => code === "linear-order"));
    if (isStageCount && suspects.length === 0) return plain;
    return { ...claimed, result: { ...claimed.result, findings: [...findings, note("claim", statement)] } };
  }

  function check(options: CheckOptions): Checked<Method> {
    const plain = checkOf(method, options);
    const entries = entriesIn(drafts[0]);
    const isNodeAlone = ({ source }: Mending) => {
      const names = [...entries].flatMap(([entry, term]) => (termsIn([term]).includes(source) ? entry : []));
      return names.length > 0 && names.every((entry) => /^c'?\[/.test(entry)) && method.kind !== "nystrom";
    };
    // Whether a node may differ from its row's sum is for the exact checker to say.
    const sure = reading.mendings.filter((own) => !own.isRounding && !(plain.result.holds && isNodeAlone(own)));
    const { order, embeddedOrder } = plain.result;
    const nearMisses = sure.length === 0 ? nearMissOf(reading, order) : [];
    const mendings = [
      ...sure,
      ...((options.order ?? claim?.order ?? 0) > Math.max(order, embeddedOrder ?? 0) ? nearMisses : []),
    ];
    const cut = truncations(reading, language.name);
    const placed = (suspects: readonly Suspect[]) =>
      suspects.map((suspect) => ({ ...suspect, ...placeOf(entries.get(suspect.entry)) }));
    if (mendings.length === 0 && cut.length === 0) {
      const { result, repaired } = withClaim(plain, options);
      const warnings = result.holds && !claim ? nearMisses.map(nearMissWarning) : [];
      return { repaired, result: { ...withFindings(result, warnings), suspects: placed(result.suspects) } };
    }

    const exact = plain.result.suspects;
    const likeliest = mendings.map((own) => suspectOf(own, 1, entries, exact));
    const rivals =
      mendings.length === 1 ? mendings[0].rivals.map((own, k) => suspectOf(own, k + 2, entries, exact)) : [];
    const repaired = methodFor(drafts[0], new Map(mendings.map(({ source }, k) => [source, likeliest[k].suggested])));
    const after = checkOf(repaired, options);
    const isInMethod = mendings.some(({ source }) => termsIn(entries.values()).includes(source));
    const names = listed(likeliest.map((suspect) => suspect.name ?? suspect.entry));
    const effect = isInMethod
      ? `gives order ${after.result.order}${after.result.embeddedOrder === null ? "" : ` and embedded order ${after.result.embeddedOrder}`}`
      : "makes the conditions of its row hold";
    const faults = [
      ...(mendings.length > 0 ? [error("wrong-entry", `mending ${names} ${effect}`)] : []),
      ...(cut.length > 0
        ? [
            error(
              "whole-division",
              `in ${language.name}, ${listed(cut.slice(0, 3).map(({ found }) => found))} is cut to a whole number`,
            ),
          ]
        : []),
      ...(rivals.length > 0 ? [SEVERAL_REPAIRS] : []),
    ];
    const findings = plain.result.findings.filter(
      ({ code }) => !/^(?:wrong-entry|rearranged|copied-row|several-repairs)$/.test(code),
    );
    const further = placed(after.result.suspects.filter(({ repair }) => repair === 1));
    // Where two numbers are wrong, a third may seem to be, and then has to be changed back.
    if (exact.length > 0 && further.some(({ entry }) => likeliest.some((own) => own.entry === entry)))
      return { ...plain, result: { ...plain.result, suspects: placed(exact) } };
    return {
      result: {
        ...plain.result,
        holds: false,
        findings: [...findings.filter(isError), ...faults, ...findings.filter((own) => !isError(own))],
        suspects: [...cut, ...likeliest, ...further, ...rivals],
      },
      repaired: { ...(after.repaired ?? repaired), notes: [] },
    };
  }
  const usual = lazy(() => check({}));
  return {
    method,
    line: first,
    isFromData: reading.pieces[0].origin === "data",
    check: (options) => ((options.order ?? options.embeddedOrder) === undefined ? usual() : check(options)),
  };
}
