import type { DuckDBConnection } from '@duckdb/node-api';
import type { OutlierRule } from './clean-spec.js';

const literal = (value: number): string => `'${value}'::DOUBLE`;

async function boundsOf(
  connection: DuckDBConnection,
  relation: string,
  column: string,
  rule: OutlierRule,
): Promise<number[]> {
  const { min = -Infinity, max = Infinity, deviations, iqr } = rule;
  const pair = async (sql: string): Promise<number[]> =>
    (await connection.runAndReadAll(`SELECT ${sql} FROM (SELECT ${column}::DOUBLE AS x FROM ${relation})`))
      .getRows()[0]
      .map((value) => Number(value ?? NaN));
  if (iqr !== undefined) {
    const [q1, q3] = await pair('quantile_cont(x, 0.25), quantile_cont(x, 0.75)');
    return [q1 - iqr * (q3 - q1), q3 + iqr * (q3 - q1)];
  }
  if (deviations === undefined) return [min, max];
  // The values are scaled down first, because DuckDB throws an error when a variance overflows.
  const [low, high] = await pair('min(x), max(x)');
  if (!(low < high)) return [-Infinity, Infinity];
  const scale = 2 ** Math.max(0, Math.floor(Math.log2(Math.max(-low, high))));
  const [mean, deviation] = await pair(`favg(x / ${literal(scale)}), stddev_samp(x / ${literal(scale)})`);
  return [(mean - deviations * deviation) * scale, (mean + deviations * deviation) * scale];
}

/** Returns a SQL condition that keeps the values within an outlier rule's bounds. Missing values are kept. */
export async function inlierCondition(
  connection: DuckDBConnection,
  relation: string,
  column: string,
  rule: OutlierRule,
): Promise<string> {
  const [low, high] = await boundsOf(connection, relation, column, rule);
  return low <= high ? `coalesce(${column} BETWEEN ${literal(low)} AND ${literal(high)}, true)` : 'true';
}
