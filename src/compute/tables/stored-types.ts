import { DuckDBTypeId as Id, type DuckDBType } from '@duckdb/node-api';
import type { ColumnType } from '../ml/data/frame.js';

/** Describes how a column of any DuckDB type is converted to a dataset column type. */
export interface Conversion {
  /** `category` may still become `text` after its values are counted. */
  type: ColumnType;
  sql: string;
  /** A SQL condition that is true for the values that `sql` turns into NULL. */
  lost?: string;
  /** The text of a `type_converted` warning, if the conversion needs one. */
  note?: string;
  nested?: boolean;
}

const INTEGERS = new Set([Id.TINYINT, Id.SMALLINT, Id.INTEGER, Id.BIGINT, Id.UTINYINT, Id.USMALLINT, Id.UINTEGER]);
const WIDE_INTEGERS = new Set([Id.UBIGINT, Id.HUGEINT, Id.UHUGEINT, Id.BIGNUM]);
const TIMESTAMPS = new Set([Id.TIMESTAMP, Id.TIMESTAMP_S, Id.TIMESTAMP_MS, Id.TIMESTAMP_NS]);
const NESTED = new Set([Id.LIST, Id.ARRAY, Id.STRUCT, Id.MAP, Id.UNION]);

/**
 * Matches the whitespace that JavaScript's `trim` removes, so that stored strings match the trimmed strings of a
 * prediction.
 */
const SPACE = String.raw`[\s\v\p{Z}\x{FEFF}]`;

export function isWideInteger(type: DuckDBType): boolean {
  return WIDE_INTEGERS.has(type.typeId) || (type.typeId === Id.DECIMAL && type.scale === 0);
}

function keepingIf(type: ColumnType, value: string, condition: string): Conversion {
  return { type, sql: `CASE WHEN ${condition} THEN ${value} END`, lost: `NOT (${condition})` };
}

const asNumber = (value: string): Conversion => keepingIf('number', value, `isfinite(${value})`);

const asTime = (type: 'date' | 'timestamp', value: string): Conversion =>
  keepingIf(type, value, `${value} >= DATE '0001-01-01' AND ${value} < DATE '10000-01-01'`);

function asWords(value: string, note?: string): Conversion {
  return {
    type: 'category',
    sql: `nullif(regexp_replace(${value}::VARCHAR, '^${SPACE}+|${SPACE}+$', '', 'g'), '')`,
    note,
  };
}

/** Chooses the conversion for a DuckDB type. `fitsBigint` matters only if `isWideInteger(type)`. */
export function conversionOf(value: string, type: DuckDBType, fitsBigint: boolean): Conversion {
  const id = type.typeId;
  if (id === Id.BOOLEAN) return { type: 'boolean', sql: value };
  if (INTEGERS.has(id) || (isWideInteger(type) && fitsBigint)) return { type: 'integer', sql: `${value}::BIGINT` };
  if (isWideInteger(type)) return asWords(value, 'integers beyond 64 bits were kept as written');
  if (id === Id.DOUBLE || id === Id.DECIMAL) return asNumber(`${value}::DOUBLE`);
  // The cast goes through text, so that the float32 nearest to 0.1 becomes 0.1 and not 0.10000000149.
  if (id === Id.FLOAT) return asNumber(`${value}::VARCHAR::DOUBLE`);
  if (id === Id.INTERVAL) return { ...asNumber(`epoch(${value})`), note: 'intervals became seconds' };
  if (id === Id.DATE) return asTime('date', value);
  if (TIMESTAMPS.has(id)) return asTime('timestamp', `${value}::TIMESTAMP`);
  if (id === Id.TIMESTAMP_TZ) return asTime('timestamp', `timezone('UTC', ${value})`);
  if (NESTED.has(id)) return { ...asWords(`to_json(${value})`, 'nested values became JSON text'), nested: true };
  return asWords(value);
}
