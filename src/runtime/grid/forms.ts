import { Site, type Datum } from "./emitted.js";

/** Values that are not unknowns, each a weighted sum of other values and of boundary data. */
export class LinearForms {
  readonly starts = [0];
  readonly slots: number[] = [];
  readonly weights: number[] = [];
  private readonly targets: number[] = [];
  /** The part of each that never changes. */
  private readonly fixed = [0];
  private readonly varying: { form: number; weight: number; datum: Datum; site: Site }[] = [];
  private readonly parameters: Float64Array;
  private data = new Float64Array(0);

  constructor(parameters: Float64Array) {
    this.parameters = parameters;
  }

  get count(): number {
    return this.targets.length;
  }

  addValue(slot: number, weight: number): void {
    if (weight === 0) return;
    this.slots.push(slot);
    this.weights.push(weight);
  }

  addDatum(datum: Datum, at: Site, weight: number): void {
    if (datum.rate) this.varying.push({ form: this.count, weight, datum, site: Object.assign(new Site(), at) });
    else this.fixed[this.count] += weight * datum.value(this.parameters, at);
  }

  /** Ends the form that was being added to. */
  close(target: number): void {
    this.targets.push(target);
    this.starts.push(this.slots.length);
    this.fixed.push(0);
  }

  /** In order, so that a form may read the target of an earlier one. With `ofRates`, the data's rates stand for them. */
  fill(source: Float64Array, target: Float64Array, t: number, ofRates = false): void {
    const { starts, slots, weights, targets, fixed, parameters } = this;
    if (this.data.length < targets.length) this.data = new Float64Array(targets.length);
    const { data } = this;
    for (let form = 0; form < targets.length; form++) data[form] = ofRates ? 0 : fixed[form];
    for (const { form, weight, datum, site } of this.varying) {
      site.t = t;
      data[form] += weight * (ofRates ? datum.rate! : datum.value)(parameters, site);
    }
    for (let form = 0; form < targets.length; form++) {
      let sum = data[form];
      for (let k = starts[form]; k < starts[form + 1]; k++) sum += weights[k] * source[slots[k]];
      target[targets[form]] = sum;
    }
  }
}
