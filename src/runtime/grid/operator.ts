import { RowBuilder, type SparseMatrix } from "../linear/sparse.js";
import { Site, type Formula, type RowFunction } from "./emitted.js";
import { LinearForms } from "./forms.js";
import type { Grid, Stretch } from "./grid.js";

/** A formula for each field, applied at every unknown. */
export class GridOperator {
  private readonly grid: Grid;
  private readonly formulas: readonly Formula[];
  private readonly sweeps: readonly RowFunction[];
  /** For each field, how far off in the padded array its taps are. */
  private readonly reaches: readonly (readonly number[])[];
  /** The value of each tap of each cut point, in order. */
  private readonly cuts: LinearForms;
  private readonly cutValues: Float64Array;
  private readonly values: Float64Array;
  private readonly results: Float64Array;
  private readonly site = new Site();

  constructor(grid: Grid, formulas: readonly Formula[]) {
    const { layout, region, emitted } = grid;
    this.grid = grid;
    this.formulas = formulas;
    this.sweeps = formulas.map(({ sweep }) => sweep);
    this.reaches = formulas.map(({ taps }, own) =>
      taps.map(([field, di, dj, dk]) => layout.distance(field - own, di, dj, dk)),
    );
    this.cuts = new LinearForms(grid.parameters);
    for (const { field, i, j, k, count, isCut } of grid.stretches) {
      for (let n = 0; isCut && n < count; n++) {
        for (const [other, ...offset] of formulas[field].taps) {
          region!.addNeighbour(this.cuts, other, emitted.fields[other].curved!, [i + n, j, k], offset);
          this.cuts.close(this.cuts.count);
        }
      }
    }
    this.cutValues = new Float64Array(this.cuts.count);
    this.values = new Float64Array(Math.max(...formulas.map(({ taps }) => taps.length)));
    this.results = new Float64Array(this.values.length + 1);
  }

  /** With `ofRates`, the boundary data's rates stand for them. */
  evaluate(t: number, unknowns: Float64Array, out: Float64Array, ofRates = false): void {
    this.prepare(t, unknowns, ofRates);
    this.grid.sweep(this.sweeps, out);
    if (this.cutValues.length > 0) this.visit(true, ({ q }, n) => (out[q + n] = this.results[0]));
  }

  /** The pattern is the same each time. */
  jacobian(t: number, unknowns: Float64Array): SparseMatrix {
    const { grid, results, cuts } = this;
    const { unknownOf, closure } = grid;
    const rows = new RowBuilder(grid.size, grid.size, grid.size * this.values.length);
    const spreadForm = (forms: LinearForms, form: number, slope: number) => {
      for (let k = forms.starts[form]; k < forms.starts[form + 1]; k++)
        spread(forms.slots[k], slope * forms.weights[k]);
    };
    function spread(slot: number, slope: number): void {
      if (unknownOf[slot] >= 0) rows.add(unknownOf[slot], slope);
      else spreadForm(closure, closure.formOf.get(slot)!, slope);
    }
    this.prepare(t, unknowns, false);
    this.visit(false, ({ field, p, q, isCut }, n, firstCut) => {
      const reach = this.reaches[field];
      rows.add(q + n, 0);
      for (let tap = 0; tap < reach.length; tap++) {
        if (isCut) spreadForm(cuts, firstCut + tap, results[tap + 1]);
        else spread(p + n + reach[tap], results[tap + 1]);
      }
      rows.endRow();
    });
    return rows.matrix();
  }

  diagonal(t: number, unknowns: Float64Array): Float64Array {
    const matrix = this.jacobian(t, unknowns);
    return unknowns.map((_, i) => matrix.entry(i, i));
  }

  /** The terms that hold no unknown, and no boundary data. */
  sources(): Float64Array {
    this.values.fill(0);
    return this.grid.map((at, field) => {
      this.formulas[field].local(this.grid.parameters, at, this.values, this.results);
      return this.results[0];
    });
  }

  private prepare(t: number, unknowns: Float64Array, ofRates: boolean): void {
    const { grid } = this;
    const { padded } = grid.emitted;
    grid.scatter(unknowns, padded);
    grid.closure.fill(padded, padded, t, ofRates);
    this.cuts.fill(padded, this.cutValues, t, ofRates);
    grid.row.t = this.site.t = t;
  }

  /** Fills `results` at one unknown after another. */
  private visit(onlyCut: boolean, use: (stretch: Stretch, n: number, firstCut: number) => void): void {
    const { grid, values, cutValues, site } = this;
    const { padded } = grid.emitted;
    let firstCut = 0;
    for (const stretch of grid.stretches) {
      const { field, p, i, j, k, count, isCut } = stretch;
      const reach = this.reaches[field];
      for (let n = 0; n < count && (isCut || !onlyCut); n++) {
        for (let tap = 0; tap < reach.length; tap++)
          values[tap] = isCut ? cutValues[firstCut + tap] : padded[p + n + reach[tap]];
        this.formulas[field].local(grid.parameters, grid.layout.locate(site, i + n, j, k), values, this.results);
        use(stretch, n, firstCut);
        if (isCut) firstCut += reach.length;
      }
    }
  }
}
