// Published methods by name. One is read or derived only when it is asked for.
import { parseCoefficient } from "../algebra/coefficient.js";
import { lazy } from "../common/lazy.js";
import { listPackageFolder, readPackageFile } from "../common/package-files.js";
import { closest } from "../common/words.js";
import { parseJson, type JsonValue } from "../formats/json.js";
import { recursiveComposition, type Composition } from "../methods/composition/composition.js";
import { stormerVerlet, symplecticEuler } from "../methods/partitioned/classical.js";
import type { Partitioned } from "../methods/partitioned/method.js";
import { deriveExplicit } from "../methods/runge-kutta/derive-explicit.js";
import type { RungeKutta } from "../methods/runge-kutta/method.js";
import { ALIASES } from "./aliases.js";
import { CLASSICAL, NAMED_MEMBERS } from "./classical.js";
import { familyMember } from "./members.js";

const FOLDER = "src/catalog/tableaux";

const CONSTRUCTED: Readonly<Record<string, () => Partitioned | Composition>> = {
  "symplectic-euler": symplecticEuler,
  "stormer-verlet": stormerVerlet,
  "yoshida-4": () => ({ ...recursiveComposition("triple-jump", 4), name: "yoshida-4" }),
};

export const catalogNames = lazy(() => [
  ...Object.keys(CLASSICAL),
  ...Object.keys(NAMED_MEMBERS),
  ...Object.keys(CONSTRUCTED),
  ...listPackageFolder(FOLDER).map((file) => file.replace(/\.json$/, "")),
]);

export const aliasesOf = (name: string): readonly string[] => ALIASES[name] ?? [];

const bare = (spelling: string) =>
  spelling
    .toLowerCase()
    .replace(/[\s\-_()–]/g, "")
    .replaceAll(",", "");

const bySpelling = lazy(
  () => new Map(catalogNames().flatMap((name) => [name, ...aliasesOf(name)].map((spelling) => [bare(spelling), name]))),
);

/** The catalogue's name for any spelling of a name or an alias. */
export function canonicalName(spelling: string): string | undefined {
  return bySpelling().get(bare(spelling));
}

/** Names that `spelling` may be a slip for, or a part of. */
export function similarNames(spelling: string): string[] {
  const wanted = bare(spelling);
  const containing = catalogNames().filter((name) => wanted.length > 3 && bare(name).includes(wanted));
  const near = closest(wanted, bySpelling().keys());
  return containing.length > 0 || near === undefined ? containing : [bySpelling().get(near)!];
}

/** `read` turns a method file into a method of whichever family it names. */
export function catalogMethod<M>(
  name: string,
  read: (json: JsonValue) => M,
): M | RungeKutta | Partitioned | Composition {
  if (name in CONSTRUCTED) return CONSTRUCTED[name]();
  const entry = CLASSICAL[name];
  if (entry) return { ...deriveExplicit(entry), name, source: entry.source };
  if (name in NAMED_MEMBERS) {
    const { member, source, embedded } = NAMED_MEMBERS[name];
    const method = familyMember(member) as RungeKutta;
    const claims = { ...method.claims, embeddedOrder: embedded?.[0] };
    return {
      ...method,
      name,
      source: source ?? method.source,
      claims,
      bHat: embedded?.[1].map((text) => parseCoefficient(text)),
    };
  }
  return read(parseJson({ text: readPackageFile(`${FOLDER}/${name}.json`), file: name }));
}
