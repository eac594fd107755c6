import type { Warning } from '../../../../shared/codes/codes.js';
import { MAX_LISTED, plural } from '../../../../shared/messages.js';
import { BARE, CsvRecord, QUOTED } from '../records/csv-record.js';
import type { Rows } from '../records/table-source.js';
import { inFile, quoteFile } from './in-file.js';
import type { Part } from './parts.js';

/** Names each warning's file. A warning that several files share is given once, and each code only a few times. */
export function aboutFiles(byFile: readonly (readonly [name: string, warnings: Warning[]])[]): Warning[] {
  const shared = new Map<string, Warning & { names: string[] }>();
  for (const [name, warnings] of byFile) {
    for (const warning of warnings) {
      const entry = shared.get(warning.message) ?? { ...warning, names: [] };
      shared.set(warning.message, entry);
      entry.names.push(name);
    }
  }
  const entries = [...shared.values()];
  return [...new Set(entries.map(({ code }) => code))].flatMap((code) => {
    const own = entries.filter((entry) => entry.code === code);
    const listed = own.slice(0, MAX_LISTED).map(({ names, message }) => {
      const others = names.length > 1 ? ` and ${plural(names.length - 1, 'other file')}` : '';
      return { code, message: `In ${quoteFile(names[0])}${others}: ${message}` };
    });
    const unlisted = new Set(own.slice(MAX_LISTED).flatMap(({ names }) => names)).size;
    return unlisted > 0
      ? [...listed, { code, message: `The like applies to ${plural(unlisted, 'more file')}.` }]
      : listed;
  });
}

/** A part's record with its fields in the table's order. Only offsets are moved, so no cell is decoded. */
class JoinedRecord extends CsvRecord {
  private rows?: Rows;
  /** For each column, its field in the part, or -1. */
  private fields: number[] = [];
  /** The partition's values. They are appended to each buffer of the part, and `spans` locates them by column. */
  private constants = Buffer.alloc(0);
  private spans: [start: number, end: number][] = [];
  private partBytes?: Buffer;

  begin({ file, table }: Part, names: readonly string[]): Rows {
    const positions = new Map(table.names.map((name, field) => [name, field]));
    this.fields = names.map((name) => positions.get(name) ?? -1);
    const values = names.map((name) => Buffer.from(positions.has(name) ? '' : (file.partition.get(name) ?? '')));
    let end = 0;
    this.spans = values.map(({ length }) => [end, (end += length)]);
    this.constants = Buffer.concat(values);
    this.partBytes = undefined;
    this.file = quoteFile(file.name);
    return (this.rows = table.openRows());
  }

  load(record: CsvRecord): void {
    const { fields, spans, constants } = this;
    if (record.bytes !== this.partBytes) {
      this.partBytes = record.bytes;
      this.bytes = constants.length > 0 ? Buffer.concat([record.bytes, constants]) : record.bytes;
    }
    while (this.starts.length < fields.length) this.grow();
    const { starts, ends, quoting } = this;
    for (let column = 0; column < fields.length; column++) {
      const field = fields[column];
      if (field >= 0 && field < record.fieldCount) {
        starts[column] = record.starts[field];
        ends[column] = record.ends[field];
        quoting[column] = record.quoting[field];
      } else {
        starts[column] = record.bytes.length + spans[column][0];
        ends[column] = record.bytes.length + spans[column][1];
        quoting[column] = starts[column] === ends[column] ? BARE : QUOTED;
      }
    }
    this.fieldCount = fields.length;
    this.line = record.line;
  }

  close(): void {
    this.rows?.record.close();
  }
}

/** Reads the rows of several files, one after the other, as rows with the columns `names`. */
export class JoinedRows implements Rows {
  readonly record = new JoinedRecord();
  rowCount = 0;

  private at = 0;
  private rows?: Rows;
  private earlierBytes = 0;
  private readonly earlierWarnings: [string, Warning[]][] = [];

  constructor(
    private readonly parts: readonly Part[],
    private readonly names: readonly string[],
  ) {}

  get bytesRead(): number {
    return this.earlierBytes + (this.rows?.bytesRead ?? 0);
  }

  next(onBlank?: (fieldCount: number) => void): boolean {
    for (; this.at < this.parts.length; this.at++) {
      const part = this.parts[this.at];
      const rows = (this.rows ??= this.record.begin(part, this.names));
      try {
        if (rows.next(onBlank)) {
          this.record.load(rows.record);
          this.rowCount++;
          return true;
        }
      } catch (error) {
        throw inFile(part.file.name, error);
      }
      this.earlierBytes += rows.bytesRead;
      this.earlierWarnings.push([part.file.name, rows.warnings()]);
      this.record.close();
      this.rows = undefined;
    }
    return false;
  }

  warnings(): Warning[] {
    return aboutFiles(this.earlierWarnings);
  }
}
