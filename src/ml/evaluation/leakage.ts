import { allRows, type Frame } from '../data/frame.js';
import type { Warning } from '../errors.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import { neededFor, withDerived } from '../pipeline/derived.js';
import type { PipelineSpec } from '../pipeline/pipeline-spec.js';
import { Random } from '../random.js';
import { listOf, quote } from '../spelling.js';

const SAMPLE_ROWS = 4000;
const MIN_ROWS = 30;
const MAX_BINS = 200;
const ROWS_PER_BIN = 5;
const MAX_TIME_COLUMNS = 8;
/** The share of the target's variation that one column must explain. */
const GIVEAWAY = 0.95;
const GIVEAWAY_OF_QUANTITY = 0.97;

/** For each value, how many are smaller, as a share. NaN gets 1. */
function ranksOf(values: Float64Array): Float64Array {
  const sorted = values.toSorted();
  return values.map((value) => {
    let [low, high] = [0, Number.isNaN(value) ? 0 : sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < value) low = middle + 1;
      else high = middle;
    }
    return Number.isNaN(value) ? 1 : low / sorted.length;
  });
}

function binsOf(values: Float64Array): Float64Array {
  const count = Math.min(MAX_BINS, Math.floor(values.length / ROWS_PER_BIN));
  return ranksOf(values).map((rank) => Math.floor(rank * count));
}

function sumBy(keys: ArrayLike<number>, valueOf: (row: number) => number): Map<number, number> {
  const sums = new Map<number, number>();
  for (let row = 0; row < keys.length; row++) sums.set(keys[row], (sums.get(keys[row]) ?? 0) + valueOf(row));
  return sums;
}

/** One minus the squared error of answering each row with the mean of the others in its bin, over that of the overall mean. */
function explainedOfQuantity(bins: Float64Array, ranks: Float64Array): number {
  const [counts, sums] = [sumBy(bins, () => 1), sumBy(bins, (row) => ranks[row])];
  const mean = ranks.reduce((sum, rank) => sum + rank) / ranks.length;
  let [left, total] = [0, 0];
  ranks.forEach((rank, row) => {
    const others = (counts.get(bins[row]) ?? 0) - 1;
    left += (rank - (others > 0 ? ((sums.get(bins[row]) ?? 0) - rank) / others : mean)) ** 2;
    total += (rank - mean) ** 2;
  });
  return 1 - left / total;
}

/** The same for classes: how much less often two rows of a bin differ in class than any two rows do. */
function explainedOfClasses(bins: Float64Array, classes: Float64Array, classCount: number): number {
  const cells = bins.map((bin, row) => bin * classCount + classes[row]);
  const [inBin, inCell, inClass] = [bins, cells, classes].map((keys) => sumBy(keys, () => 1));
  let [left, total] = [0, 0];
  classes.forEach((label, row) => {
    const overall = 1 - (inClass.get(label) ?? 0) / classes.length;
    const others = (inBin.get(bins[row]) ?? 0) - 1;
    left += others > 0 ? 1 - ((inCell.get(cells[row]) ?? 0) - 1) / others : overall;
    total += overall;
  });
  return 1 - left / total;
}

/** Each column's bins, and those of the time between each two date columns, which no single column shows. */
function* suspects(
  frame: Frame,
  names: readonly string[],
): Generator<[name: string | [string, string], bins: Float64Array]> {
  const times: string[] = [];
  for (const name of names) {
    const column = frame.column(name);
    yield [name, column.kind === 'strings' ? Float64Array.from(column.codes) : binsOf(column.values)];
    if (column.kind === 'strings' || !['date', 'timestamp'].includes(column.type) || times.length === MAX_TIME_COLUMNS)
      continue;
    for (const earlier of times) {
      const start = frame.numbers(earlier);
      yield [[earlier, name], binsOf(column.values.map((value, row) => value - start[row]))];
    }
    times.push(name);
  }
}

/** Warns of features that all but give the target away. A quantity is judged by its ranks, which outliers cannot sway. */
export function leakageWarnings(training: Examples, { groups, derived }: PipelineSpec, seed: number): Warning[] {
  const { rowCount } = training.frame;
  if (rowCount < MIN_ROWS) return [];
  // One row from each stretch, as drawing a row twice would make it its own neighbor.
  const [size, random] = [Math.min(SAMPLE_ROWS, rowCount), new Random(seed)];
  const stretch = Math.floor(rowCount / size);
  const { frame, target } = takeExamples(
    training,
    allRows(size).map((at) => Math.floor((at * rowCount) / size) + random.integer(stretch)),
  );
  const ranks = ranksOf(target.values);
  const givesAway = (bins: Float64Array): boolean =>
    target.classes
      ? explainedOfClasses(bins, target.values, target.classes.length) >= GIVEAWAY
      : explainedOfQuantity(bins, ranks) >= GIVEAWAY_OF_QUANTITY;

  const names = new Set(groups.flatMap(({ columns }) => columns.map(({ name, source }) => source ?? name)));
  const found: (string | [string, string])[] = [];
  for (const [suspect, bins] of suspects(withDerived(frame, neededFor(names, derived)), [...names]))
    if (givesAway(bins)) found.push(suspect);

  const columns = found.filter((suspect) => typeof suspect === 'string');
  const pairs = found
    .filter((suspect) => Array.isArray(suspect))
    .filter((pair) => !pair.some((name) => columns.includes(name)));
  const culprits = [
    ...(columns.length > 0 ? [`${columns.length > 1 ? 'Each of the columns' : 'The column'} ${listOf(columns)}`] : []),
    ...pairs.map(([start, end]) => `The time between ${quote(start)} and ${quote(end)}`),
  ];
  return culprits.map((culprit) => ({
    code: 'target_leakage',
    message: `${culprit} all but gives the target away. If it will not be known when you predict, add the column to ignore.`,
  }));
}
