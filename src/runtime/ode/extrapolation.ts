/** Aitken and Neville's scheme, for results of 1, 2, 3, … units of work whose errors are series in 1/unitsᵖ. */
export class Extrapolation {
  readonly columns: number;
  private readonly power: 1 | 2;
  private readonly table: readonly Float64Array[];

  constructor(size: number, columns: number, power: 1 | 2) {
    this.columns = columns;
    this.power = power;
    this.table = Array.from({ length: columns }, () => new Float64Array(size));
  }

  /** Turns the result for `units` into the best so far. The calls must count up from 1. */
  improve(units: number, values: Float64Array): void {
    for (let column = 1; column < units; column++) {
      const earlier = this.table[column - 1];
      const fewer = units - column;
      const weight = this.power === 1 ? fewer / column : (fewer * fewer) / (units * units - fewer * fewer);
      for (let i = 0; i < values.length; i++) {
        const change = weight * (values[i] - earlier[i]);
        earlier[i] = values[i];
        values[i] += change;
      }
    }
    this.table[units - 1].set(values);
  }
}
