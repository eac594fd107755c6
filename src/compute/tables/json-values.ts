import { DuckDBDateValue, DuckDBTimestampValue, type DuckDBValue } from '@duckdb/node-api';

export type JsonValue = string | number | boolean | null;

const MILLISECONDS_PER_DAY = 86_400_000;
const MICROS_PER_SECOND = 1_000_000n;

function isoTimestamp(micros: bigint): string {
  const fraction = ((micros % MICROS_PER_SECOND) + MICROS_PER_SECOND) % MICROS_PER_SECOND;
  const wholeSeconds = new Date(Number((micros - fraction) / 1000n)).toISOString().slice(0, -5);
  return `${wholeSeconds}${`.${String(fraction).padStart(6, '0')}`.replace(/\.?0+$/, '')}Z`;
}

/** Converts a DuckDB value to the API's JSON form. Integers beyond 2^53 become strings. */
export function toJsonValue(value: DuckDBValue): JsonValue {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (value instanceof DuckDBDateValue) return new Date(value.days * MILLISECONDS_PER_DAY).toISOString().split('T')[0];
  if (value instanceof DuckDBTimestampValue) return isoTimestamp(value.micros);
  return typeof value === 'object' && value !== null ? value.toString() : value;
}
