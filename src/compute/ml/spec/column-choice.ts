import type { ColumnSchema } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import { quote } from '../../../shared/messages.js';
import { suggest } from '../../../shared/spelling.js';

/** A column's stored statistics, which are known before its values are loaded. */
export interface ColumnSummary extends ColumnSchema {
  missing: number;
  distinct: number;
  reading?: { offsets?: Offsets };
}

/** What an upload did with a column's offsets from UTC. It is undefined if none had to be applied. */
type Offsets = 'fixed' | 'mixed' | 'ignored' | undefined;

/** Returns whether rows that were read by one rule have other times than a model's own rule would give them. */
export function clocksDiffer(given: Offsets, trained: Offsets): boolean {
  return given !== undefined && (given === 'ignored') !== (trained === 'ignored');
}

/** `*` stands for any text. Matching piece by piece cannot backtrack as a regular expression would. */
export function matchesPattern(pattern: string, name: string): boolean {
  const [head, ...pieces] = pattern.split('*');
  const tail = pieces.pop();
  if (tail === undefined) return pattern === name;
  let from = head.length;
  for (const piece of pieces) {
    const at = name.indexOf(piece, from);
    if (at < 0) return false;
    from = at + piece.length;
  }
  return name.startsWith(head) && name.endsWith(tail) && from <= name.length - tail.length;
}

function unknownColumn(field: string, name: string, columns: readonly ColumnSchema[]): TrainingError {
  const hint = suggest(
    name,
    columns.map((column) => column.name),
  );
  return new TrainingError('unknown_column', `${field}: the dataset has no column ${quote(name)}. ${hint}`);
}

/** Names are trimmed on upload, so they are here too. */
export function findColumn<Column extends ColumnSchema>(
  field: string,
  name: string,
  columns: readonly Column[],
): Column {
  const found = columns.find((column) => column.name === name.trim());
  if (!found) throw unknownColumn(field, name, columns);
  return found;
}

/** Returns each matching column once, in the order of the patterns. An exact name is never read as a pattern. */
export function matchColumns<Column extends ColumnSchema>(
  field: string,
  patterns: readonly string[],
  columns: readonly Column[],
): Column[] {
  const byName = new Map(columns.map((column) => [column.name, column]));
  const matched = [...new Set(patterns)].flatMap((pattern) => {
    const exact = byName.get(pattern.trim());
    const found = exact ? [exact] : columns.filter(({ name }) => matchesPattern(pattern.trim(), name));
    if (found.length === 0) throw unknownColumn(field, pattern, columns);
    return found;
  });
  return [...new Set(matched)];
}
