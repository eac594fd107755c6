import { join } from 'node:path';
import { limits, theLimit } from '../../../../shared/limits.js';
import type { Warning } from '../../../../shared/codes/codes.js';
import { TableError } from '../../errors.js';
import { type ByteSource, firstChunk } from '../records/byte-source.js';
import type { DecodedText } from '../records/decode.js';
import { uniqueNames } from '../../column-names.js';
import { chooseNames, renamingWarnings } from '../layout/names.js';
import type { ReadOptions } from '../records/read-options.js';
import { MAX_RECORD_BYTES } from '../records/record-scanner.js';
import type { TableSource } from '../records/table-source.js';
import { aboutColumns } from '../../column-warning.js';
import { Places } from '../records/places.js';
import { plural } from '../../../../shared/messages.js';
import { jsonValues } from './json-items.js';
import { type Passage, textLines } from './text-lines.js';
import { compactJson, isJson, membersOf } from './json-members.js';
import { refuseOptions } from './refuse-options.js';
import { type ScratchFile, writeScratchFile } from './scratch-file.js';
import { SPOOL_DELIMITER, SpooledRows } from './spool.js';

const PROBE_BYTES = 4096;
const OPENS_OBJECT = /^\s*\{\s*("[^"]*"\s*:|\}\s*$)/;

/** `lines` is JSON Lines, `array` is one array of objects, and `objects` is concatenated, pretty-printed objects. */
export type JsonShape = 'lines' | 'array' | 'objects';

export function jsonShape(source: ByteSource): JsonShape | undefined {
  const start = firstChunk(source).toString('utf8', 0, PROBE_BYTES).trimStart();
  if (/^\[\s*(\{\s*["}]|\[|\]\s*$)/.test(start)) return 'array';
  if (/^\{ *[\r\n]\s*"/.test(start)) return 'objects';
  // The next two lines are checked too, in case the first line is malformed.
  const [first, ...others] = start.split(/[\r\n]+/, 3).map((line) => OPENS_OBJECT.test(line));
  return first || (others.length === 2 && others.every(Boolean)) ? 'lines' : undefined;
}

interface Key {
  name: string;
  position: number;
  nested: boolean;
  onlyStrings: boolean;
}

/** Writes JSON objects to a spool file. Each key becomes a column, in order of first appearance. */
class ObjectSpooler {
  readonly keys = new Map<string, Key>();
  readonly skipped = new Places();
  rowCount = 0;

  constructor(
    private readonly shape: JsonShape,
    private readonly skipsBadRows: boolean,
  ) {}

  add({ line, text: untrimmed }: Passage, file: ScratchFile): void {
    const text = untrimmed?.trim();
    if (text === undefined) return this.reject(line, `is over ${MAX_RECORD_BYTES >> 20} MB`);
    if (!isJson(text)) return this.reject(line, 'is not valid JSON');
    if (!text.startsWith('{')) return this.reject(line, 'is not an object such as {"column": value}');
    const members = membersOf(text).map(([key, value]) => [unquoted(key), value]);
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
    const { skipped, shape } = this;
    const nested = [...this.keys.values()].filter((key) => key.nested).map(({ position }) => names[position]);
    const places = skipped.describe(shape === 'array' ? 'item' : 'line');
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
    this.skipped.add(this.shape === 'array' ? item : line);
    if (this.skipsBadRows) return;
    const place = this.shape === 'array' ? `Item ${item} of the array, on line ${line},` : `Line ${line}`;
    throw new TableError('bad_json', `${place} ${fault}. Mend it, or pass onBadRow=skip to drop such rows.`);
  }
}

const unquoted = (key: string) => (key.includes('\\') ? (JSON.parse(key) as string) : key.slice(1, -1));

export async function openJson(
  { source, encoding, warnings }: DecodedText,
  shape: JsonShape,
  folder: string,
  options: ReadOptions,
): Promise<TableSource> {
  refuseOptions(options, ['delimiter', 'quote', 'header', 'skipRows', 'headerRows', 'skipFooter'], 'JSON');
  const path = join(folder, 'spool');
  const spooler = new ObjectSpooler(shape, options.onBadRow === 'skip');
  const { bytes } = await writeScratchFile(path, (file) => {
    const items = shape === 'lines' ? textLines(source) : jsonValues(source, shape === 'array');
    for (const item of items) spooler.add(item, file);
  });
  const keys = [...spooler.keys.values()];
  if (keys.length === 0) {
    throw new TableError('no_rows', 'The JSON holds no rows. Write each as an object such as {"column": value}.');
  }
  const written = keys.map(({ name }) => name.trim());
  const names = options.columns ? chooseNames(written, true, options.columns, keys.length) : uniqueNames(written);
  return {
    names,
    namedWidth: names.length,
    bytes,
    form: {
      format: shape === 'lines' ? 'jsonl' : 'json',
      encoding,
      delimiter: null,
      quote: null,
      header: null,
      skipRows: null,
    },
    warnings: [...warnings, ...(options.columns ? [] : renamingWarnings(names, written)), ...spooler.warnings(names)],
    onlyStrings: keys.map((key) => key.onlyStrings),
    openRows: () => new SpooledRows(path),
  };
}
