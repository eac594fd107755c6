import { z } from 'zod';
import { quote } from '../../../shared/messages.js';

/**
 * Matches DuckDB's system views, which are in scope without a schema, and names that DuckDB would treat as file paths.
 */
export const SYSTEM_TABLE = /^(duckdb|pragma|sqlite|pg)_|[./\\]/;

export const sqlSchema = z
  .string()
  .min(1)
  .max(1_000_000)
  .refine((sql) => !/[\0\p{Cs}]/u.test(sql), 'SQL cannot hold a NUL character or half a surrogate pair.');

/** Returns an error message if the aliases are not valid table names, or else undefined. */
export function aliasFault(aliases: readonly string[]): string | undefined {
  const folded = aliases.map((alias) => alias.toLowerCase());
  const invalid = aliases.find((alias, at) => !/^[a-z]\w{0,62}$/i.test(alias) || SYSTEM_TABLE.test(folded[at]));
  if (invalid !== undefined) {
    return `${quote(invalid)} cannot name a table. Use letters, digits and underscores, starting with a letter but not with duckdb_, pragma_, sqlite_ or pg_.`;
  }
  return new Set(folded).size < folded.length ? 'Two names differ only in case, which SQL ignores.' : undefined;
}
