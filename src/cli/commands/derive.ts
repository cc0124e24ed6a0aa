import { Option, type Command } from "commander";
import { basename } from "node:path";
import { compose } from "../../api/combine.js";
import { extend, recoverExact, refine } from "../../api/check.js";
import { adjoint } from "../../api/combine.js";
import { writeNewFile } from "../../build/write.js";
import { formatMethod, type FormatOptions, setParameters } from "../../catalog/load.js";
import { InputError } from "../../common/errors.js";
import type { Method } from "../../families/index.js";
import { deriveMultistep, type MultistepRequest } from "../../families/multistep/derive.js";
import { deriveExplicitFamily, type ExplicitRequest } from "../../families/runge-kutta/derive-explicit.js";
import { deriveStencil, type StencilRequest } from "../../families/stencil/derive.js";
import { deriveElement, type ElementRequest } from "../../theory/finite-element.js";
import {
  examples,
  jsonOption,
  METHOD_FORMATS,
  METHOD_HELP,
  readingOption,
  setOption,
  wholeNumber,
} from "../arguments.js";
import { formatForFile, loadAndTell } from "../method-io.js";
import type { Terminal } from "../terminal.js";

interface DeriveFlags
  extends
    Partial<Omit<ExplicitRequest, "set">>,
    MultistepRequest,
    Omit<StencilRequest, "operator">,
    Omit<ElementRequest, "element">,
    FormatOptions {
  readonly denseOrder?: number;
  readonly adjoint?: boolean;
  readonly compose?: readonly string[];
  readonly shares?: readonly string[];
  readonly exact?: boolean;
  readonly refine?: boolean;
  readonly reading?: number;
  readonly json?: boolean;
  readonly output?: string;
}

/** The flags that apply only where conditions are solved. */
const OWN_FLAGS: Readonly<Record<string, readonly (keyof DeriveFlags)[]>> = {
  explicit: ["stages", "order", "fsal", "solution"],
  stencil: ["offsets", "accuracy", "compact", "rhsOffsets"],
  element: ["dimension", "lumped"],
  multistep: ["steps", "order", "rho", "alpha", "beta", "explicit"],
};
const REFINED_DIGITS = 40;

const commaList = (text: string) => text.split(",");
const offsetList = (text: string) => text.split(text.includes(";") ? ";" : ",").filter((point) => point.trim() !== "");

export function addDerive(program: Command, terminal: Terminal): void {
  program
    .command("derive")
    .description("print a method, improve its numbers, or solve the order conditions for one")
    .argument("<method>", `${METHOD_HELP}; or "explicit", "multistep", "stencil" or "element"`)
    .argument("[operator]", 'stencil: such as "u_xx + u_yy", "u" or "integral(0,1)"; element: such as P1')
    .addOption(setOption("fix an entry or a parameter, such as c2=1/3; may be repeated", (text) => text))
    .option("--order <p>", "the order of an explicit or a multistep method", wholeNumber)
    .option("--digits <n>", "print decimals of this many digits", wholeNumber)
    .option("--format <format>", `${METHOD_FORMATS}; differences, for a multistep method`)
    .addOption(readingOption())
    .addOption(jsonOption())
    .option("-o, --output <file>", "write to a new file, whose ending chooses the format")
    .optionsGroup("To change a method:")
    .option("--exact", "recover fractions and square roots from decimals, and prove them")
    .addOption(
      new Option("--refine", `gain digits by Newton's method: --digits of them, or ${REFINED_DIGITS}`).conflicts(
        "exact",
      ),
    )
    .option("--embedded-order <q>", "find embedded weights of this order", wholeNumber)
    .option("--dense-order <q>", "find an interpolant of this order", wholeNumber)
    .option("--adjoint", "the method whose step back undoes a step of this one")
    .option(
      "--compose <method>",
      "a step of this follows, after any --adjoint; may be repeated",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option("--shares <list>", "with --compose: each method's share of the step (default: equal)", commaList)
    .optionsGroup("For `derive explicit`:")
    .option("--stages <s>", "the number of stages", wholeNumber)
    .option("--fsal", "the last stage is the first of the next step")
    .option("--solution <n>", "which solution, where there are several", wholeNumber)
    .optionsGroup("For `derive multistep`:")
    .option("--steps <k>", "the number of steps", wholeNumber)
    .option("--rho <polynomial>", 'the first characteristic polynomial, such as "(z-1)*(z-a)"')
    .option("--alpha <list>", "the weights of y, oldest first, with ? for each unknown", commaList)
    .option("--beta <list>", "the weights of f, likewise", commaList)
    .option("--explicit", "the last beta is 0")
    .optionsGroup("For `derive stencil`:")
    .option("--offsets <list>", 'positions such as -1,0,2, or points such as "0,0;1,0;0,1"', offsetList)
    .option("--accuracy <p>", "the least order", wholeNumber)
    .option("--compact", "also weight the operator's values")
    .option("--rhs-offsets <list>", "where a compact scheme takes those", offsetList)
    .optionsGroup("For `derive element`:")
    .option("--dimension <d>", "1, 2 or 3", wholeNumber)
    .option("--lumped", "lump the mass")
    .addHelpText(
      "after",
      examples(
        "derive dopri5 --format latex",
        "derive explicit --stages 4 --order 4 --set c2=1/3 --set c3=2/3",
        'derive multistep --rho "(z-1)*(z-a)" --order 3',
        'derive stencil "u_xx + u_yy" --accuracy 4',
        "derive table.csv --exact",
      ),
    )
    .action((name: string, operator: string | undefined, flags: DeriveFlags) => {
      const digits = flags.digits ?? (flags.refine ? REFINED_DIGITS : undefined);
      if (flags.shares && !flags.compose) throw new InputError("--shares needs --compose");
      const named = derived(name, operator, flags, terminal);
      const first = flags.adjoint ? adjoint(named) : named;
      const given = flags.compose
        ? compose([first.name ? first : ({ ...first, name: basename(name) } as Method), ...flags.compose], flags.shares)
        : first;
      const options = { onProgress: terminal.progress };
      const improved = flags.exact
        ? recoverExact(given, options)
        : flags.refine
          ? refine(given, digits!, options)
          : given;
      const wanted = {
        embeddedOrder: name === "explicit" ? undefined : flags.embeddedOrder,
        denseOrder: flags.denseOrder,
      };
      const method = (wanted.embeddedOrder ?? wanted.denseOrder) === undefined ? improved : extend(improved, wanted);
      if (method !== given) terminal.sayNotes(method.notes);
      const text = formatMethod(method, {
        format: flags.json ? "json" : (flags.format ?? formatForFile(flags.output)),
        digits,
      });
      if (flags.output === undefined) terminal.print(text);
      else writeNewFile(flags.output, `${text}\n`);
    });
}

function derived(name: string, operator: string | undefined, flags: DeriveFlags, terminal: Terminal): Method {
  const own = Object.hasOwn(OWN_FLAGS, name) ? OWN_FLAGS[name] : undefined;
  for (const [owner, keys] of Object.entries(OWN_FLAGS)) {
    const stray = keys.find((flag) => flags[flag] !== undefined && !own?.includes(flag));
    if (stray)
      throw new InputError(
        `--${stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} applies only to \`derive ${owner}\``,
      );
  }
  if ((name === "stencil" || name === "element") !== (operator !== undefined))
    throw new InputError(
      "`derive stencil` takes one operator, `derive element` one element, and no other `derive` takes either",
    );
  if (operator !== undefined) {
    if (flags.set) throw new InputError("--set does not apply to a stencil: write the value in the parameter's place");
    return name === "element" ? deriveElement({ ...flags, element: operator }) : deriveStencil({ ...flags, operator });
  }
  if (!own) {
    const method = loadAndTell(name, flags, terminal);
    return flags.set ? setParameters(method, flags.set) : method;
  }
  const method = name === "explicit" ? explicit(flags) : deriveMultistep(flags);
  terminal.sayNotes(method.notes);
  return method;
}

function explicit(flags: DeriveFlags): Method {
  const { order, stages = order } = flags;
  if (order === undefined || stages === undefined) throw new InputError("`derive explicit` needs --stages and --order");
  return deriveExplicitFamily({ ...flags, stages, order });
}
