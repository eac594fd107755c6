import type { Feature, NumericBlock } from '../../data/matrix.js';
import { TrainingError } from '../../data/errors.js';
import { quote } from '../../../../shared/messages.js';

/** Training refuses larger values and prediction clips them, so that no sum overflows. */
export const LARGEST_VALUE = 1e100;

/** Weighted statistics of a column that has a non-zero value. Rows with weight 0 are ignored. */
export interface ColumnProfile {
  /** The column's index within its block. */
  index: number;
  nonZeroCount: number;
  /** The fraction of the total weight that is in rows with a non-zero value. */
  nonZeroShare: number;
  lowest: number;
  highest: number;
  isWhole: boolean;
  mean: number;
  /** The population variance. It is exactly 0 for a constant column. */
  variance: number;
}

export function missingValueError({ name }: Feature, model = 'this estimator'): TrainingError {
  return new TrainingError(
    'missing_values',
    `Feature ${quote(name)} has missing values, which ${model} cannot use. Add an Imputer stage, or drop those rows.`,
  );
}

export function rowWeightsOf(rowCount: number, weights?: Float64Array): Float64Array {
  const rowWeights = weights ?? new Float64Array(rowCount).fill(1);
  if (rowWeights.some((weight) => weight > 0)) return rowWeights;
  throw new TrainingError('no_rows', 'No training row has a weight above 0. Check weightCol.');
}

/** Visits the non-zero cells of the rows with positive weight. Within a column, rows come in order. */
export function forEachCell(
  block: NumericBlock,
  weights: Float64Array,
  visit: (row: number, index: number, value: number) => void,
): void {
  if (block.kind === 'dense') {
    for (let index = 0; index < block.width; index++) {
      const values = block.column(index);
      for (let row = 0; row < values.length; row++) {
        if (values[row] !== 0 && weights[row] > 0) visit(row, index, values[row]);
      }
    }
    return;
  }
  const { rowStarts, indices, values } = block;
  for (let row = 0; row < weights.length; row++) {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      if (values[entry] !== 0 && weights[row] > 0) visit(row, indices[entry], values[entry]);
    }
  }
}

/** Maps each column of a block to its index in `columns`, or to `columns.length` if it is not listed. */
export function slotsOf(columns: readonly { index: number }[], width: number): Int32Array {
  const slots = new Int32Array(width).fill(columns.length);
  columns.forEach(({ index }, slot) => (slots[index] = slot));
  return slots;
}

/** Returns the statistics of each column that has a non-zero value, in column order. */
export function profileColumns(block: NumericBlock, weights: Float64Array): ColumnProfile[] {
  const totalWeight = weights.reduce((sum, weight) => sum + weight, 0);
  const rowCount = weights.reduce((count, weight) => count + Number(weight > 0), 0);
  const found = new Array<ColumnProfile | undefined>(block.width).fill(undefined);
  forEachCell(block, weights, (row, index, value) => {
    if (!(Math.abs(value) <= LARGEST_VALUE)) throw unusableValueError(block.feature(index), value);
    addValue((found[index] ??= emptyProfile(index)), value, weights[row] / totalWeight);
  });
  const columns = found.filter((column) => column !== undefined);
  for (const column of columns) addZeros(column, column.nonZeroCount < rowCount);
  return columns;
}

function unusableValueError(feature: Feature, value: number): TrainingError {
  if (Number.isNaN(value)) return missingValueError(feature);
  const message = `Feature ${quote(feature.name)} has values beyond ${LARGEST_VALUE}. Rescale it or take its log.`;
  return new TrainingError('values_too_large', message);
}

function emptyProfile(index: number): ColumnProfile {
  return {
    index,
    nonZeroCount: 0,
    nonZeroShare: 0,
    lowest: Infinity,
    highest: -Infinity,
    isWhole: true,
    mean: 0,
    variance: 0,
  };
}

/** This is Welford's update, which loses no precision to a large offset. */
function addValue(column: ColumnProfile, value: number, share: number): void {
  column.nonZeroCount++;
  column.nonZeroShare += share;
  column.lowest = Math.min(column.lowest, value);
  column.highest = Math.max(column.highest, value);
  column.isWhole &&= Number.isInteger(value);
  if (share === 0) return;
  const gap = value - column.mean;
  column.mean += gap * (share / column.nonZeroShare);
  column.variance += share * gap * (value - column.mean);
}

function addZeros(column: ColumnProfile, hasZeros: boolean): void {
  if (hasZeros) {
    column.variance += column.mean ** 2 * column.nonZeroShare * Math.max(1 - column.nonZeroShare, 0);
    column.mean *= column.nonZeroShare;
    column.lowest = Math.min(column.lowest, 0);
    column.highest = Math.max(column.highest, 0);
  }
  // Values that differ only in their last bits, such as 0.3 and 0.1 + 0.2, count as constant.
  if (Math.sqrt(column.variance) <= Number.EPSILON * Math.abs(column.mean)) column.variance = 0;
}
