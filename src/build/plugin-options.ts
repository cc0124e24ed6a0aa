import { InputError } from "../common/errors.js";
import { JsonValue, parseJson } from "../formats/json.js";

export interface ImportOptions {
  /** A name or a file. Default: tsitouras-5, or auto if the problem as it is written needs a stiff method. */
  readonly method?: string;
  /** Default: wherever the method and the problem allow it. */
  readonly lean?: boolean;
  /** Also exports `solveEnsemble` and `solveEnsembleAsync`. The default method is then auto. */
  readonly ensemble?: boolean;
}

export interface PluginOptions extends ImportOptions {
  /** Options for single files, by the end of their path. */
  readonly files?: Readonly<Record<string, ImportOptions>>;
  /** Whether to write NAME.ode.d.ts beside each file. Default: yes. */
  readonly declarations?: boolean;
}

/** An option that is passed over would give another method than the one that was asked for. */
export function checkPluginOptions(options: unknown): void {
  const unknown: string[] = [];
  const checkOwn = ({ method, lean, ensemble }: Partial<Record<keyof ImportOptions, JsonValue>>) => [
    method?.string(),
    lean?.boolean(),
    ensemble?.boolean(),
  ];
  try {
    const fields = parseJson({ text: JSON.stringify(options) }).fields(
      [],
      ["method", "lean", "ensemble", "files", "declarations"],
      unknown,
    );
    checkOwn(fields);
    fields.declarations?.boolean();
    for (const [key, own] of fields.files?.members() ?? []) {
      if (!/^[^*?]+\.ode$/.test(key)) throw own.fail("must be the end of the path of one .ode file");
      checkOwn(own.fields([], ["method", "lean", "ensemble"], unknown));
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    unknown.push(error.reason.replace(/^the file/, "they"));
  }
  if (unknown.length > 0)
    throw new InputError(`in the options of methodsmith's plugin: ${unknown[0].replace(", and was ignored", "")}`);
}
