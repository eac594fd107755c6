import { TrainingError } from '../../../data/errors.js';
import type { Arena } from '../../../wasm/arena.js';
import { CONSTANTS } from '../../../wasm/generated/linear.js';

export const { TILE_ROWS } = CONSTANTS;

/** The training rows, padded to whole tiles with rows of weight 0. */
export interface Rows {
  count: number;
  tileCount: number;
  /** The row weights, in the arena. They sum to 1, so a weighted sum is a mean. */
  weights: Float64Array;
  /** The number of rows with positive weight, and the index of the first. */
  weightedCount: number;
  firstWeighted: number;
}

export function layOutRows(arena: Arena, count: number, given?: Float64Array): Rows {
  const total = given ? given.reduce((sum, weight) => sum + weight, 0) : count;
  if (!(total > 0 && total < Infinity)) {
    throw new TrainingError(
      'invalid_weights',
      `The weights of the ${count} training rows add up to ${total}. Give at least one row a positive, finite weight.`,
    );
  }
  const tileCount = Math.ceil(count / TILE_ROWS);
  const weights = arena.allocate(Float64Array, tileCount * TILE_ROWS);
  let weightedCount = 0;
  for (let row = 0; row < count; row++) {
    weights[row] = (given ? given[row] : 1) / total;
    if (weights[row] > 0) weightedCount++;
  }
  return { count, tileCount, weights, weightedCount, firstWeighted: weights.findIndex((weight) => weight > 0) };
}
