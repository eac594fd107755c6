import type { Warning } from '../../../../../shared/codes/codes.js';
import { limits, theLimit } from '../../../../../shared/limits.js';
import { plural } from '../../../../../shared/messages.js';
import { aboutColumns } from '../../../column-warning.js';
import { TableError } from '../../../errors.js';
import { Places } from '../../records/places.js';
import { MAX_RECORD_BYTES } from '../../records/record-scanner.js';
import type { ScratchFile } from '../scratch-file.js';
import { SPOOL_DELIMITER } from '../spool.js';
import type { Passage } from '../text-lines.js';
import { compactJson, isJson, membersOf, unquoted } from './members.js';

/** A row's column names, each with its value as valid JSON text, or else what is wrong with the row. */
export type JsonRow = { line: number; members: [name: string, value: string][] } | { line: number; fault: string };

export const TOO_LONG = `is over ${MAX_RECORD_BYTES >> 20} MB`;

export function objectRow({ line, text: untrimmed }: Passage): JsonRow {
  const text = untrimmed?.trim();
  if (text === undefined) return { line, fault: TOO_LONG };
  if (!isJson(text)) return { line, fault: 'is not valid JSON' };
  if (!text.startsWith('{')) return { line, fault: 'is not an object such as {"column": value}' };
  return { line, members: membersOf(text).map(([key, value]) => [unquoted(key), value]) };
}

interface Key {
  name: string;
  position: number;
  nested: boolean;
  onlyStrings: boolean;
}

/** Writes JSON rows to a spool file. Each key becomes a column, in order of first appearance. */
export class RowSpooler {
  readonly keys = new Map<string, Key>();
  readonly skipped = new Places();
  rowCount = 0;

  constructor(
    private readonly countsBy: 'item' | 'line',
    private readonly skipsBadRows: boolean,
  ) {}

  add(row: JsonRow, file: ScratchFile): void {
    if ('fault' in row) return this.reject(row.line, row.fault);
    const { line, members } = row;
    if (new Set(members.map(([name]) => name)).size < members.length) return this.reject(line, 'repeats a key');
    const cells: string[] = [];
    for (const [name, value] of members) {
      const key = this.keys.get(name) ?? this.addKey(name, line);
      const nested = value.startsWith('{') || value.startsWith('[');
      key.nested ||= nested;
      key.onlyStrings &&= value.startsWith('"') || value === 'null' || value === 'NaN';
      if (nested) cells[key.position] = JSON.stringify(compactJson(value));
      else if (value !== 'null' && value !== 'NaN') cells[key.position] = value;
    }
    cells.push(String(line));
    file.writeText(`${cells.join(SPOOL_DELIMITER)}\n`);
    this.rowCount++;
  }

  warnings(names: string[]): Warning[] {
    const { skipped, countsBy } = this;
    const nested = [...this.keys.values()].filter((key) => key.nested).map(({ position }) => names[position]);
    const places = skipped.describe(countsBy);
    const message = `Skipped ${plural(skipped.count, 'malformed row')}: ${places}.`;
    return [
      ...(skipped.count > 0 ? [{ code: 'bad_rows_skipped' as const, message }] : []),
      ...aboutColumns('type_converted', nested, 'nested values became JSON text.'),
    ];
  }

  private addKey(name: string, line: number): Key {
    if (this.keys.size === limits.MAX_COLUMNS) {
      throw new TableError('too_many_columns', `By line ${line} there are more keys than ${theLimit('MAX_COLUMNS')}.`);
    }
    const key = { name, position: this.keys.size, nested: false, onlyStrings: true };
    this.keys.set(name, key);
    return key;
  }

  private reject(line: number, fault: string): void {
    const item = this.rowCount + this.skipped.count + 1;
    this.skipped.add(this.countsBy === 'item' ? item : line);
    if (this.skipsBadRows) return;
    const place = this.countsBy === 'item' ? `Item ${item}, on line ${line},` : `Line ${line}`;
    throw new TableError('bad_json', `${place} ${fault}. Mend it, or pass onBadRow=skip to drop such rows.`);
  }
}
