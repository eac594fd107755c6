import type { DuckDBConnection, DuckDBValue } from '@duckdb/node-api';

/** DuckDB plans slowly when one query has thousands of aggregates. */
const AGGREGATES_PER_QUERY = 300;

/** Evaluates each aggregate expression over `from`. An undefined expression gives null at its position. */
export async function aggregate(
  connection: DuckDBConnection,
  from: string,
  expressions: (string | undefined)[],
): Promise<DuckDBValue[]> {
  const asked = [...expressions.keys()].filter((at) => expressions[at] !== undefined);
  const values = new Array<DuckDBValue>(expressions.length).fill(null);
  for (let start = 0; start < asked.length; start += AGGREGATES_PER_QUERY) {
    const batch = asked.slice(start, start + AGGREGATES_PER_QUERY);
    const result = await connection.runAndReadAll(
      `SELECT ${batch.map((at) => expressions[at]).join(', ')} FROM ${from}`,
    );
    result.getRows()[0].forEach((value, index) => (values[batch[index]] = value));
  }
  return values;
}
