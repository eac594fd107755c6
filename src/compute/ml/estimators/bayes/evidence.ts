import type { NumericBlock } from '../../data/matrix.js';
import { forEachCell, slotsOf, type ColumnProfile } from '../weighted-sums/column-profile.js';
import type { Term } from '../weighted-sums/terms.js';

export interface Classes {
  /** Each row's class. */
  target: Float64Array;
  rowWeights: Float64Array;
  /** The weight of each class; 0 for one without rows. */
  totals: Float64Array;
  total: number;
}

/** Some columns of one block. */
export interface ColumnSet {
  block: NumericBlock;
  /** The block's place in the matrix, and the number of its first feature. */
  place: number;
  first: number;
  columns: ColumnProfile[];
}

/** What one likelihood says about the classes. */
export interface Evidence {
  terms: Term[];
  biases: Float64Array;
  /** For features in use: how much the classes' distributions differ, in nats. */
  importances: [feature: number, divergence: number][];
}

/** `[columns + 1, classes]`: the weighted sum of `measure` over the cells that are not 0. The last line is 0. */
export function classSums(
  { block, columns }: ColumnSet,
  { target, rowWeights, totals }: Classes,
  measure: (value: number, cell: number) => number,
): Float64Array {
  const slots = slotsOf(columns, block.width);
  const sums = new Float64Array((columns.length + 1) * totals.length);
  forEachCell(block, rowWeights, (row, index, value) => {
    const cell = slots[index] * totals.length + target[row];
    if (slots[index] < columns.length) sums[cell] += rowWeights[row] * measure(value, cell);
  });
  return sums;
}

/** The mean of `measure` over the classes that have rows, each by its weight. `measure` gets a cell of `[columns, classes]`. */
export function overClasses({ totals, total }: Classes, slot: number, measure: (cell: number) => number): number {
  let mean = 0;
  for (let label = 0; label < totals.length; label++) {
    if (totals[label] > 0) mean += (totals[label] / total) * measure(slot * totals.length + label);
  }
  return mean;
}

/** What each column adds to the mutual information of the class and an event with the given chances. */
export function informationOf(
  { first, columns }: ColumnSet,
  classes: Classes,
  chance: (cell: number) => number,
): Evidence['importances'] {
  return columns.map(({ index }, slot) => {
    const overall = overClasses(classes, slot, chance);
    const information = overClasses(classes, slot, (cell) => chance(cell) * Math.log(chance(cell) / overall));
    return [first + index, information > 0 ? information : 0];
  });
}
