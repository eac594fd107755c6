import { closest } from 'fastest-levenshtein';
import type { ColumnType } from '../../../ml/data/frame.js';
import { quote } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import type { TypeRule } from '../records/read-options.js';

function matches(pattern: string, name: string): boolean {
  const [prefix, ...parts] = pattern.split('*');
  const suffix = parts.pop();
  if (suffix === undefined) return pattern === name;
  let at = prefix.length;
  for (const part of parts) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.startsWith(prefix) && name.slice(at).endsWith(suffix);
}

/**
 * Returns each column's type from the `types` option. An exact name takes precedence over the first matching pattern.
 */
export function givenTypes(names: readonly string[], rules: readonly TypeRule[] = []): (ColumnType | undefined)[] {
  const unused = rules.find(({ column }) => !names.some((name) => matches(column, name)));
  if (unused) {
    const cause = `The types option names ${quote(unused.column)}, which is not a column.`;
    throw new TableError('bad_option', `${cause} The nearest is ${quote(closest(unused.column, names))}.`);
  }
  return names.map(
    (name) => (rules.find(({ column }) => column === name) ?? rules.find(({ column }) => matches(column, name)))?.type,
  );
}
