import { allRows } from '../../data/frame.js';
import type { Weights } from '../../data/weights.js';
import type { Split } from '../../splits/split.js';
import type { Cells } from '../supervised/residuals.js';

/** What every column of one TargetEncoder is encoded with. */
export interface Encoder {
  outcomes: readonly Float64Array[];
  weights: Weights;
  splits: readonly Split[];
  smoothing: number;
  /** Whether a count follows the outcomes' means. */
  counts: boolean;
}

/** One output column. */
export interface Statistic {
  /** The value for each cell. The last cell is for missing and unseen values. */
  table: Float64Array;
  crossFitted: Float64Array;
}

/** The tables of the means of the outcomes, and of the count. A cell with fewer than `minRows` of `rows` is unseen. */
function tablesOver({ ofRow, size }: Cells, rows: Int32Array, encoder: Encoder, minRows: number): Float64Array[] {
  const { outcomes, weights, smoothing } = encoder;
  const rowCounts = new Int32Array(size);
  const counts = new Float64Array(size);
  let count = 0;
  for (let at = 0; at < rows.length; at++) {
    const weight = weights ? weights[rows[at]] : 1;
    rowCounts[ofRow[rows[at]]]++;
    counts[ofRow[rows[at]]] += weight;
    count += weight;
  }
  for (let cell = 0; cell < size; cell++) if (rowCounts[cell] < minRows || cell === size - 1) counts[cell] = 0;
  const tables = outcomes.map((values) => {
    const sums = new Float64Array(size);
    let sum = 0;
    for (let at = 0; at < rows.length; at++) {
      const term = (weights ? weights[rows[at]] : 1) * values[rows[at]];
      sums[ofRow[rows[at]]] += term;
      sum += term;
    }
    const overall = count > 0 ? sum / count : 0;
    for (let cell = 0; cell < size; cell++) {
      sums[cell] = counts[cell] > 0 ? (sums[cell] + smoothing * overall) / (counts[cell] + smoothing) : overall;
    }
    return sums;
  });
  if (!encoder.counts) return tables;
  // A fold's counts are scaled up to all rows, so that they compare with those that predictions get.
  const scale = ofRow.length / rows.length;
  for (let cell = 0; cell < size; cell++) counts[cell] = Math.log1p(scale * counts[cell]);
  return [...tables, counts];
}

/** The statistics of a column or a pair whose last cell holds the missing values. */
export function fitStatistics(cells: Cells, encoder: Encoder, minRows = 1): Statistic[] {
  const { ofRow, size } = cells;
  const statistics = tablesOver(cells, allRows(ofRow.length), encoder, minRows).map((table) => ({
    table,
    // In time order no fold holds out the first period, whose rows count as unseen.
    crossFitted: new Float64Array(ofRow.length).fill(table[size - 1]),
  }));
  for (const { fit, held } of encoder.splits) {
    tablesOver(cells, fit, encoder, minRows).forEach((table, output) => {
      const { crossFitted } = statistics[output];
      for (let at = 0; at < held.length; at++) crossFitted[held[at]] = table[ofRow[held[at]]];
    });
  }
  return statistics;
}

export function lookUp(table: Float64Array, { ofRow }: Cells): Float64Array {
  const values = new Float64Array(ofRow.length);
  for (let row = 0; row < ofRow.length; row++) values[row] = table[ofRow[row]];
  return values;
}

/** The names of the statistics of `name`, in the order of `fitStatistics`. */
export function statisticNames(name: string, suffixes: readonly string[], counts: boolean): string[] {
  return [...suffixes.map((suffix) => `meanTarget(${name})${suffix}`), ...(counts ? [`logCount(${name})`] : [])];
}
