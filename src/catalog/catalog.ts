// Published methods by name. One is read or derived only when it is asked for.
import { parseCoefficient } from "../algebra/coefficient.js";
import { at } from "../common/errors.js";
import { lazy } from "../common/lazy.js";
import { listPackageFolder, readPackageFile } from "../common/package-files.js";
import { closest } from "../common/words.js";
import { type Composition, recursiveComposition } from "../families/composition/method.js";
import type { MethodReader } from "../families/family.js";
import { FILE_FORMS, type Method, roleOf } from "../families/index.js";
import { stormerVerlet, symplecticEuler } from "../families/partitioned/classical.js";
import type { Partitioned } from "../families/partitioned/method.js";
import { deriveExplicit } from "../families/runge-kutta/derive-explicit.js";
import type { RungeKutta } from "../families/runge-kutta/method.js";
import { type JsonValue, parseJson } from "../formats/json.js";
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

export function catalogMethod(name: string): Method {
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
  return readMethodJson(parseJson({ text: readPackageFile(`${FOLDER}/${name}.json`), file: name }));
}

const reader: MethodReader = {
  read: readMethodJson,
  tableauNamed(name) {
    const known = canonicalName(name.string());
    const method = known ? catalogMethod(known) : at(name.place, name.path, () => familyMember(name.string()));
    return method && roleOf(method, "tableau");
  },
};

/** A method file, of whichever family it names or its keys imply. */
export function readMethodJson(json: JsonValue): Method {
  const members = json.members();
  const kinds = [...FILE_FORMS.keys()];
  // Other programs' tableaux have an `alpha` too.
  const implies = (key?: string) => key !== undefined && members.has(key) && !(key === "alpha" && members.has("A"));
  const implied = kinds.find((kind) => implies(FILE_FORMS.get(kind)!.impliedBy)) ?? kinds[0];
  return FILE_FORMS.get(members.get("kind")?.oneOf(kinds) ?? implied)!.read(json, reader) as Method;
}
