import { at, checkWhole } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { EQUALS } from "../expression/syntax.js";
import type { ForField, GridDraft } from "../problems/grid/problem.js";
import type { JsonValue } from "./json.js";
import { readDefinitions, writtenIn } from "./problem-json.js";

const OPTIONAL =
  "equation equations kind name source parameters definitions boundary region initial exact span accuracy upwind elements mass";

export function isGridJson(json: JsonValue): boolean {
  return json.type === "object" && ["equation", "domain"].some((key) => json.members().has(key));
}

function ends(list: JsonValue) {
  if (list.items().length !== 2) throw list.fail("must be [start, end]");
  return list.items().map(writtenIn);
}

function whole(value: JsonValue, greatest: number, least = 1): number {
  at(value.place, "", () => checkWhole(value.path, value.whole(), greatest, least));
  return value.whole();
}

const oneOrMany = (value: JsonValue) => (value.type === "array" ? value.items() : [value]);

/** One formula, a list in the order of the fields, or one for each by name. */
function byField(value: JsonValue | undefined): ForField[] {
  if (value?.type === "object") return [...value.members()].map(([field, item]) => ({ field, ...writtenIn(item) }));
  return (value ? oneOrMany(value) : []).map((item, k) => ({ field: `${k}`, ...writtenIn(item) }));
}

function readBoundary(value: JsonValue | undefined): GridDraft["boundary"] {
  if (value?.type !== "object") return value ? oneOrMany(value).map(writtenIn) : [];
  return [...value.members()].flatMap(([name, item]) => {
    const side = { name, text: name, place: item.place };
    const inner = item.type === "object" ? [...item.members()] : [[undefined, item] as const];
    return inner.flatMap(([field, list]) => oneOrMany(list).map((entry) => ({ side, field, ...writtenIn(entry) })));
  });
}

export function readGridJson(json: JsonValue): GridDraft {
  const notes: string[] = [];
  const fields = json.fields(["domain", "intervals"], OPTIONAL.split(" "), notes) as Record<
    "domain" | "intervals",
    JsonValue
  > &
    Partial<Record<string, JsonValue>>;
  const given = fields.equation ?? fields.equations;
  if (!given || (fields.equation && fields.equations)) throw json.fail('needs the key "equation", or else "equations"');
  // As in an initial value problem, the key u holds u's derivative in time.
  const equations = byField(given).map(({ field, text, place }) => ({
    text:
      given.type !== "object" || EQUALS.test(text) ? text : `${/_t+$/.test(field!) ? field : `${field}_t`} = ${text}`,
    place,
  }));
  const domain = [...fields.domain.members()].map(([name, list]) => {
    if (!/^(?![nt])\p{L}$/u.test(name)) throw list.fail("is not an axis: use one letter, other than t and n");
    return { name, ends: ends(list) };
  });
  if (domain.length === 0 || domain.length > 3) throw fields.domain.fail("must have 1 to 3 axes");
  const byAxis =
    fields.intervals.type === "object" &&
    fields.intervals.fields(
      domain.map(({ name }) => name),
      [],
      notes,
    );
  const intervals = byAxis ? domain.map(({ name }) => byAxis[name]) : oneOrMany(fields.intervals);
  if (intervals.length === 0) throw fields.intervals.fail("is empty");
  const { upwind, accuracy } = fields;
  return {
    place: { file: json.place.file },
    name: fields.name?.string(),
    source: fields.source?.string(),
    notes,
    equations,
    definitions: readDefinitions(fields.parameters, fields.definitions),
    domain,
    intervals: intervals.map((item) => whole(item, limits.gridNodes, 2)),
    boundary: readBoundary(fields.boundary),
    region: fields.region && writtenIn(fields.region),
    initial: byField(fields.initial),
    exact: byField(fields.exact),
    span: fields.span && ends(fields.span),
    accuracy: accuracy && whole(accuracy, limits.gridAccuracy),
    upwind: upwind?.type === "boolean" ? Number(upwind.boolean()) : upwind ? whole(upwind, limits.gridAccuracy, 0) : 0,
    elements: fields.elements?.string(),
    lumped: fields.mass?.oneOf(["consistent", "lumped"]) === "lumped",
  };
}
