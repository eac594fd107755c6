import type { Warning } from '../../../../shared/codes/codes.js';
import { listOf, plural } from '../../../../shared/messages.js';
import { uniqueNames } from '../../column-names.js';
import { TableError } from '../../errors.js';

export function chooseNames(
  cells: string[],
  header: boolean,
  given: string[] | undefined,
  usedWidth: number,
): string[] {
  if (!given) return uniqueNames(header ? cells : cells.map(() => ''));
  if (given.length >= usedWidth && given.length <= cells.length) return given;
  throw new TableError(
    'bad_option',
    `The columns option gives ${plural(given.length, 'name')}, but the file has ${plural(usedWidth, 'column')}.`,
  );
}

export function renamingWarnings(names: string[], written: string[]): Warning[] {
  const renamed = names.filter((name, index) => name !== written[index]);
  const message = `Columns with an empty or repeated name were named ${listOf(renamed)}.`;
  return renamed.length > 0 ? [{ code: 'columns_renamed', message }] : [];
}

/** Maps each lower-cased name to its original, or to null if several names differ only in case. */
function byLowerCase(names: readonly string[]): Map<string, string | null> {
  const found = new Map<string, string | null>();
  for (const name of names) found.set(name.toLowerCase(), found.has(name.toLowerCase()) ? null : name);
  return found;
}

/**
 * Renames columns to the `wanted` names that they match case-insensitively, if the match is unique and no exact match
 * exists.
 */
export function respell(names: readonly string[], wanted: ReadonlySet<string>): string[] {
  const given = new Set(names);
  const absent = byLowerCase([...wanted].filter((name) => !given.has(name)));
  const spare = byLowerCase(names.filter((name) => !wanted.has(name)));
  return names.map((name) =>
    spare.get(name.toLowerCase()) === name ? (absent.get(name.toLowerCase()) ?? name) : name,
  );
}
