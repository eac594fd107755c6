import { namesTime } from '../../types/suspicions.js';
import type { JsonRow } from './rows.js';

const DAY = 86_400_000;
/** Times from 1973 to 2100 have 12 or 13 digits, which counts and durations rarely have. */
const [EARLIEST, LATEST] = [1e11, 4.1e12];

/**
 * Finds the columns that pandas wrote as epoch milliseconds. Either all values are midnights, which other large numbers
 * are not by chance, or the name suggests a time and all values are in a plausible range.
 */
export function findEpochColumns(rows: Iterable<JsonRow>): Map<string, 'date' | 'timestamp'> {
  const columns = new Map<string, { midnights: boolean; plausible: boolean; large: boolean }>();
  for (const row of rows) {
    if (!('members' in row)) continue;
    for (const [name, text] of row.members) {
      let column = columns.get(name);
      if (!column)
        columns.set(name, (column = { midnights: true, plausible: name === 'index' || namesTime(name), large: false }));
      if (text === 'null') continue;
      const value = /^-?\d{1,13}$/.test(text) ? Number(text) : NaN;
      column.midnights &&= value % DAY === 0;
      column.plausible &&= value >= EARLIEST && value <= LATEST;
      column.large ||= Math.abs(value) >= EARLIEST;
    }
    if (![...columns.values()].some(({ midnights, plausible }) => midnights || plausible)) break;
  }
  const found = [...columns].filter(([, { midnights, plausible, large }]) => large && (midnights || plausible));
  return new Map(found.map(([name, { midnights }]) => [name, midnights ? 'date' : 'timestamp']));
}

export function* withDates(rows: Iterable<JsonRow>, columns: Map<string, 'date' | 'timestamp'>): Iterable<JsonRow> {
  for (const row of rows) {
    for (const member of 'members' in row ? row.members : []) {
      const type = columns.get(member[0]);
      if (!type || member[1] === 'null') continue;
      member[1] = `"${new Date(Number(member[1])).toISOString().slice(0, type === 'date' ? 10 : 23)}"`;
    }
    yield row;
  }
}
