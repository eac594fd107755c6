import { allRows, evenlySpaced, gatherNumbers, rowsWhere, type Frame } from '../data/frame.js';
import { Random } from '../data/random.js';
import { addHashes, firstOccurrences, groupSizes, hashColumn, subtractHashes } from '../data/row-hash.js';
import type { SplitRule } from './splitter.js';

/** Fewer duplicates than this share of the rows, or than this count, cannot move a metric much. */
const MIN_DUPLICATES = { share: 0.02, count: 5 };
const MIN_DISTINCT_ROWS = 20;
/** Chance explains the duplicates when it predicts at least this share of them. */
const EXPLAINED = 0.5;
/** For two rows that agree in every other column, a column's collision rate is taken to be this many times its overall one. */
const DEPENDENCE = 10;
/** With this many copies of the average row, the table may be a small population that was sampled again and again. */
const POPULATION_COPIES = 10;
const LONG_VALUE = { characters: 30, digits: 5 };
const EXPECTED_SAMPLE_PAIRS = 50;
/** A larger sample would save too little. */
const MAX_SAMPLE_SHARE = 0.25;
const MAX_SAMPLE_ROWS = 20_000;

export interface Duplicates {
  /** For each row, the first row that equals it. */
  first: Int32Array;
  /** The rows that repeat no earlier one. */
  distinctRows: Int32Array;
  /** The rows that repeat an earlier one. */
  count: number;
}

function addColumn(hashes: Float64Array, cells: Float64Array): void {
  for (let row = 0; row < hashes.length; row++) hashes[row] = addHashes(hashes[row], cells[row]);
}

/**
 * Returns, for each row, the first row that equals it in the named columns. After 2, 4, 8, … columns the rows that are
 * already unique are dropped, so a table of measurements is settled by its first few columns.
 */
export function firstEqualRows(frame: Frame, names: readonly string[]): Int32Array {
  let rows = allRows(frame.rowCount);
  let hashes: Float64Array = new Float64Array(rows.length);
  names.forEach((name, position) => {
    addColumn(hashes, hashColumn((rows.length < frame.rowCount ? frame.take(rows) : frame).column(name), position));
    if (position === 0 || (position & (position + 1)) !== 0 || position === names.length - 1) return;
    const first = firstOccurrences(hashes);
    const sizes = groupSizes(first);
    const repeated = rowsWhere(rows.length, (at) => sizes[first[at]] > 1);
    [rows, hashes] = [repeated.map((at) => rows[at]), gatherNumbers(hashes, repeated)];
  });
  const result = allRows(frame.rowCount);
  firstOccurrences(hashes).forEach((first, at) => (result[rows[at]] = rows[first]));
  return result;
}

/**
 * Looks for equal rows in a random sample of a large table. If 2% of the rows were duplicates, the sample would hold 50
 * pairs on average, so finding none settles the matter at a fraction of the cost.
 */
export function sampleShowsNoRepeats(frame: Frame, names: readonly string[]): boolean {
  const share = Math.sqrt(EXPECTED_SAMPLE_PAIRS / (MIN_DUPLICATES.share * frame.rowCount));
  if (share > MAX_SAMPLE_SHARE) return false;
  const random = new Random(0);
  const sample = frame.take(rowsWhere(frame.rowCount, () => random.next() < share));
  return firstEqualRows(sample, names).every((first, row) => first === row);
}

const pairsAmong = (count: number): number => (count * (count - 1)) / 2;
const equalPairs = (first: Int32Array): number => groupSizes(first).reduce((sum, size) => sum + pairsAmong(size), 0);

/** The probability that two rows have the same value in a column, estimated from evenly spaced rows. */
function collisionRate(frame: Frame, name: string): number {
  const sample = frame.take(evenlySpaced(frame.rowCount, MAX_SAMPLE_ROWS));
  return equalPairs(firstOccurrences(hashColumn(sample.column(name), 0))) / pairsAmong(sample.rowCount);
}

/** Whether most of a column's values are sentences or precise measurements, which are too many to collide by chance. */
function hasLongValues(distinct: Frame, name: string): boolean {
  const column = distinct.take(evenlySpaced(distinct.rowCount, MAX_SAMPLE_ROWS)).column(name);
  const lengths =
    column.kind === 'strings'
      ? Array.from(column.codes, (code) => column.dictionary[code].length / LONG_VALUE.characters)
      : Array.from(column.values, (value) => String(value).replace(/^[-0.]+|\.|0+$/g, '').length / LONG_VALUE.digits);
  return lengths.filter((length) => length >= 1).length > lengths.length / 2;
}

/** The birthday problem: independent columns with few values give equal rows. */
function explainedByFewValues(frame: Frame, features: readonly string[], first: Int32Array): boolean {
  const expected = features.reduce((pairs, name) => pairs * collisionRate(frame, name), pairsAmong(frame.rowCount));
  return expected >= EXPLAINED * equalPairs(first);
}

/** Correlated columns collide far more often than independent ones, but then rows that differ in one column are common too. */
function explainedByNearMisses(distinct: Frame, names: readonly string[], repeatedRows: number): boolean {
  const hashes = new Float64Array(distinct.rowCount);
  names.forEach((name, position) => addColumn(hashes, hashColumn(distinct.column(name), position)));
  let expected = 0;
  return names.some((name, position) => {
    const others = hashColumn(distinct.column(name), position).map((cell, row) => subtractHashes(hashes[row], cell));
    expected += equalPairs(firstOccurrences(others)) * Math.min(1, DEPENDENCE * collisionRate(distinct, name));
    return expected >= EXPLAINED * repeatedRows;
  });
}

/**
 * When a few products or places recur at random, their counts vary at least as a Poisson's do and almost none occurs once.
 * By the Good-Turing estimate new rows will then be duplicates too, so a random split is the honest one.
 */
function explainedBySmallPopulation(sizes: Int32Array, rowCount: number): boolean {
  const mean = rowCount / sizes.length;
  const variance = sizes.reduce((sum, size) => sum + (size - mean) ** 2, 0) / sizes.length;
  const singletons = sizes.filter((size) => size === 1).length;
  return mean >= POPULATION_COPIES && variance >= mean / 2 && singletons < MIN_DUPLICATES.share * rowCount;
}

/** Finds rows that are equal in the features and the target, unless they are few or chance explains them. */
export function findDuplicates(frame: Frame, features: readonly string[], target: string): Duplicates | undefined {
  const names = [...features, target];
  if (sampleShowsNoRepeats(frame, names)) return undefined;
  const first = firstEqualRows(frame, names);
  const distinctRows = rowsWhere(first.length, (row) => first[row] === row);
  const count = frame.rowCount - distinctRows.length;
  const least = Math.max(MIN_DUPLICATES.count, MIN_DUPLICATES.share * frame.rowCount);
  if (count < least || distinctRows.length < MIN_DISTINCT_ROWS) return undefined;
  const sizes = groupSizes(first).filter((size) => size > 0);
  const distinct = frame.take(distinctRows);
  // The collision rate of a lone feature is that of the rows, so it would explain any number of duplicates.
  const hasLoneLongFeature = features.length === 1 && hasLongValues(distinct, features[0]);
  const isChance =
    explainedBySmallPopulation(sizes, frame.rowCount) ||
    (!hasLoneLongFeature && explainedByFewValues(frame, features, first)) ||
    explainedByNearMisses(distinct, names, sizes.filter((size) => size > 1).length);
  return isChance ? undefined : { first, distinctRows, count };
}

/** Merges the groups that share a duplicate, by union-find. */
function mergedGroups(keys: Float64Array, first: Int32Array): Float64Array {
  const parents = new Map<number, number>();
  const rootOf = (key: number): number => {
    let root = key;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) root = parent;
    // Path compression keeps this linear when one group shares copies with very many others.
    for (let at = key, parent = parents.get(at); parent !== undefined; at = parent, parent = parents.get(at))
      parents.set(at, root);
    return root;
  };
  first.forEach((earliest, row) => {
    const [own, other] = [rootOf(keys[row]), rootOf(keys[earliest])];
    if (own !== other && !Object.is(own, other)) parents.set(own, other);
  });
  return keys.map(rootOf);
}

/** Extends a rule so that no split parts a row from its duplicates. In time order, they all take their earliest time. */
export function keepingTogether({ first }: Duplicates, rule: SplitRule | undefined): SplitRule {
  if (!rule) return { kind: 'groups', keys: Float64Array.from(first) };
  if (rule.kind === 'groups') return { kind: 'groups', keys: mergedGroups(rule.keys, first) };
  const earliest = rule.keys.slice();
  first.forEach((leader, row) => (earliest[leader] = Math.min(earliest[leader], rule.keys[row])));
  return { kind: 'time', keys: gatherNumbers(earliest, first) };
}
