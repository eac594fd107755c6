import { DuckDBDateValue, DuckDBTimestampValue } from '@duckdb/node-api';
import { isTemporal, type ColumnSchema, type ColumnType } from '../../ml/data/frame.js';
import { toJsonValue } from '../json-values.js';
import type { ColumnProfile, Point, ProfileValue } from './profile-schema.js';
import { emptyProfile, TOP_VALUES } from './source.js';
import { countWhile, longestRuns, moments, quantile, whiskerIndexes } from './statistics.js';

/** A column's non-missing values in ascending order, in the units of `numberSql`. */
export type Sorted = Float64Array | BigInt64Array;

/** Formats an interpolated statistic, such as a mean or quartile, for the API. */
function spellPoint(type: ColumnType, value: number | bigint): Point {
  if (type === 'date') return toJsonValue(new DuckDBDateValue(Math.floor(Number(value)))) as string;
  if (type !== 'timestamp') return Number(value);
  return toJsonValue(new DuckDBTimestampValue(typeof value === 'bigint' ? value : BigInt(Math.round(value)))) as string;
}

function spellExact(type: ColumnType, value: number | bigint): Point {
  return type === 'integer' && typeof value === 'bigint' ? (toJsonValue(value) as Point) : spellPoint(type, value);
}

/** Converts 64-bit integers to double offsets from their median, which preserves their low digits. */
function asDoubles(sorted: Sorted): { origin: number; offsets: Float64Array } {
  if (sorted instanceof Float64Array) return { origin: 0, offsets: sorted };
  const origin = BigInt(Number(sorted[sorted.length >> 1]));
  const offsets = new Float64Array(sorted.length);
  for (let index = 0; index < sorted.length; index++) offsets[index] = Number(sorted[index] - origin);
  return { origin: Number(origin), offsets };
}

function frequencies(type: ColumnType, sorted: Sorted): Partial<ColumnProfile> {
  const at = (index: number): ProfileValue =>
    type === 'boolean' ? sorted[index] === 1 : spellExact(type, sorted[index]);
  const { distinct, top } = longestRuns(sorted, TOP_VALUES);
  const topValues = top.map(({ index, count }) => ({ value: at(index), count }));
  return { distinct, min: at(0), max: at(sorted.length - 1), mode: topValues[0].value, topValues };
}

function distribution(type: ColumnType, sorted: Sorted): Partial<ColumnProfile> {
  const { origin, offsets } = asDoubles(sorted);
  const { mean, stddev } = moments(offsets);
  if (type === 'boolean') return { mean, stddev };
  const point = (offset: number) =>
    spellPoint(type, type === 'timestamp' ? BigInt(origin) + BigInt(Math.round(offset)) : origin + offset);
  const [q1, median, q3] = [0.25, 0.5, 0.75].map((share) => quantile(offsets, share));
  const [first, last] = whiskerIndexes(offsets, q1, q3);
  const outliers = sorted.length - (last - first + 1);
  return {
    mean: point(mean),
    stddev: isTemporal(type) ? null : stddev,
    q1: point(q1),
    median: point(median),
    q3: point(q3),
    whiskers: { low: spellExact(type, sorted[first]), high: spellExact(type, sorted[last]), outliers },
  };
}

function histogram(type: ColumnType, sorted: Sorted, edges: number[]): ColumnProfile['histogram'] {
  const inner = edges.slice(1, -1).map((edge) => countWhile<number | bigint>(sorted, (value) => value < edge));
  const starts = [0, ...inner, sorted.length];
  const points = edges.map((edge) => spellPoint(type, edge));
  return points.slice(1).map((to, bin) => ({ from: points[bin], to, count: starts[bin + 1] - starts[bin] }));
}

export function profileSorted(column: ColumnSchema, sorted: Sorted, rowCount: number, edges?: number[]): ColumnProfile {
  const { type } = column;
  return {
    ...emptyProfile(column, rowCount),
    count: sorted.length,
    missing: rowCount - sorted.length,
    ...(sorted.length > 0 && { ...frequencies(type, sorted), ...distribution(type, sorted) }),
    histogram: edges ? histogram(type, sorted, edges) : null,
  };
}
