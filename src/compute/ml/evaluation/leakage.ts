import { allRows, isTemporal, type Column, type Frame } from '../data/frame.js';
import { isClock } from '../data/time-columns.js';
import type { Warning } from '../../../shared/codes/codes.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import { neededFor, withDerived } from '../pipeline/derived.js';
import type { PipelineSpec } from '../pipeline/pipeline-spec.js';
import { shuffledStrata, stratified } from '../splits/split.js';
import { listOf, quote } from '../../../shared/messages.js';

const SAMPLE_ROWS = 4000;
const MIN_ROWS = 30;
const MAX_BINS = 200;
const ROWS_PER_BIN = 5;
const MAX_TIME_COLUMNS = 8;
/** A column leaks the target when it alone explains this share of the target's variation. */
const GIVEAWAY = 0.95;
const GIVEAWAY_OF_QUANTITY = 0.97;

/** Returns each value's quantile rank, from 0 to 1. NaN gets 1. */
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
  const ranks = ranksOf(values);
  // A rare value of a flag would otherwise share its bin with the common one.
  return new Set(ranks).size <= count
    ? ranks.map((rank) => Math.round(rank * values.length))
    : ranks.map((rank) => Math.floor(rank * count));
}

function sumBy(keys: ArrayLike<number>, valueOf: (row: number) => number): Map<number, number> {
  const sums = new Map<number, number>();
  for (let row = 0; row < keys.length; row++) sums.set(keys[row], (sums.get(keys[row]) ?? 0) + valueOf(row));
  return sums;
}

/** The leave-one-out R² of predicting each row's rank by the mean of its bin. */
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

/** The leave-one-out reduction in Gini impurity from knowing a row's bin. */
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

/** A counter such as 1, 2, 3, … has the same step between most of its sorted values. */
function isCounter(values: Float64Array): boolean {
  const sorted = values.toSorted();
  const steps = sorted.subarray(1).map((value, at) => value - sorted[at]);
  const step = steps.toSorted()[steps.length >> 1];
  return step > 0 && steps.filter((other) => Math.abs(other - step) < step / 1000).length > 0.6 * steps.length;
}

/** A quantity that follows the clock has a trend, which is no leak: the time is known when one predicts. */
function clocksAmong(frame: Frame, names: ReadonlySet<string>): string[] {
  const head = frame.take(allRows(Math.min(frame.rowCount, SAMPLE_ROWS)));
  const followsTime = (column: Column): boolean =>
    column.kind === 'numbers' && (isClock(column) || isCounter(column.values));
  return head.schema.map(({ name }) => name).filter((name) => names.has(name) && followsTime(head.column(name)));
}

/** Each column's bins, and those of the time between each two date columns, which no single column shows. */
function* suspects(
  frame: Frame,
  names: readonly string[],
  clocks: ReadonlySet<string>,
): Generator<[name: string | [string, string], bins: Float64Array]> {
  const times: string[] = [];
  for (const name of names) {
    const column = frame.column(name);
    if (column.kind === 'strings') yield [name, Float64Array.from(column.codes)];
    // A clock can still leak by being missing, as a date of cancellation does.
    else yield [name, binsOf(clocks.has(name) ? column.values.map((time) => 0 * time) : column.values)];
    if (column.kind === 'strings' || !isTemporal(column.type) || times.length === MAX_TIME_COLUMNS) continue;
    for (const earlier of times) {
      const start = frame.numbers(earlier);
      yield [[earlier, name], binsOf(column.values.map((value, row) => value - start[row]))];
    }
    times.push(name);
  }
}

/** Draws a stratified sample, with at least MIN_ROWS of each rare class. */
function sampleOf({ target: { values, task } }: Examples, seed: number): Int32Array {
  const share = Math.min(1, SAMPLE_ROWS / values.length);
  const strata = shuffledStrata(stratified(values.length, task.kind === 'classification' ? values : undefined), seed);
  return Int32Array.from(
    strata.flatMap((rows) => [...rows.subarray(0, Math.max(MIN_ROWS, Math.ceil(share * rows.length)))]),
  );
}

/** Warns of target leakage. A numeric target is judged by its ranks, which are robust to outliers. */
export function leakageWarnings(training: Examples, specs: readonly PipelineSpec[], seed: number): Warning[] {
  const groups = specs.flatMap((spec) => spec.groups);
  const derived = [...new Map(specs.flatMap((spec) => spec.derived).map((column) => [column.name, column])).values()];
  const { rowCount } = training.frame;
  if (rowCount < MIN_ROWS) return [];
  const { frame, target } = takeExamples(training, sampleOf(training, seed));
  const ranks = ranksOf(target.values);
  const givesAway = (bins: Float64Array): boolean =>
    target.task.kind === 'classification'
      ? explainedOfClasses(bins, target.values, target.task.classes.length) >= GIVEAWAY
      : explainedOfQuantity(bins, ranks) >= GIVEAWAY_OF_QUANTITY;

  const names = new Set(groups.flatMap(({ columns }) => columns.map(({ name, source }) => source ?? name)));
  // A date that only a derived column reads can still give the target away together with another.
  const read = neededFor(names, derived).flatMap(({ reads }) => reads);
  for (const { name, type } of frame.schema) if (isTemporal(type) && read.includes(name)) names.add(name);
  // With a single feature, a close fit to a quantity is the model that was asked for.
  if (names.size === 1 && target.task.kind === 'regression') return [];
  const clocks = new Set(target.task.kind === 'regression' ? clocksAmong(training.frame, names) : []);
  const found: (string | [string, string])[] = [];
  for (const [suspect, bins] of suspects(withDerived(frame, neededFor(names, derived)), [...names], clocks))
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
