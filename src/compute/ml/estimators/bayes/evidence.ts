import type { NumericBlock } from '../../data/matrix.js';
import { forEachCell, slotsOf, type ColumnProfile } from '../weighted-sums/column-profile.js';
import type { Term } from '../weighted-sums/terms.js';

export interface Classes {
  /** Each row's class index. */
  target: Float64Array;
  rowWeights: Float64Array;
  /** The total weight of each class, which is 0 for a class without rows. */
  totals: Float64Array;
  total: number;
}

/** Some columns of one block. */
export interface ColumnSet {
  block: NumericBlock;
  /** The block's index in the matrix, and the index of its first feature. */
  place: number;
  first: number;
  columns: ColumnProfile[];
}

/** The log-likelihood of some features under each class, as terms and biases of a weighted sum. */
export interface Evidence {
  terms: Term[];
  biases: Float64Array;
  /** For each used feature, this is the divergence between the classes' distributions, in nats. */
  importances: [feature: number, divergence: number][];
}

/** Returns the weighted sums of `measure` over the non-zero cells, as `[columns + 1, classes]`. The last row is 0. */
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

/**
 * Averages `measure` over the classes that have rows, weighted by their priors. `measure` gets an index into
 * `[columns, classes]`.
 */
export function overClasses({ totals, total }: Classes, slot: number, measure: (cell: number) => number): number {
  let mean = 0;
  for (let label = 0; label < totals.length; label++) {
    if (totals[label] > 0) mean += (totals[label] / total) * measure(slot * totals.length + label);
  }
  return mean;
}

/**
 * Returns each column's contribution to the mutual information between the class and an event with the given
 * probabilities.
 */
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
