import type { Warning } from '../../../../shared/codes/codes.js';
import { list, quote } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import { isRuleRow } from '../layout/header-names.js';
import type { Layout } from '../layout/layout.js';
import { FENCE, isBlankRecord, type SampleRow, sampleRow } from '../layout/sample.js';
import type { ByteSource } from '../records/byte-source.js';
import { CsvRecord } from '../records/csv-record.js';
import { type RecordScanner, scan } from '../records/record-scanner.js';
import { findNotes } from './notes.js';
import { isLabelledTotal } from './total-row.js';
import { findTotals, suspectTotals } from './totals.js';

/** The lines below the header that are not rows. */
export interface Ending {
  /** Rows start on this line at the latest. */
  lastLine: number;
  /** The number of lines below the table, up to the last that is not blank. */
  skipFooter: number;
  /** The lines of totals above `lastLine`. */
  totals: ReadonlySet<number>;
  warnings: Warning[];
}

const WHOLE_FILE: Ending = { lastLine: Infinity, skipFooter: 0, totals: new Set(), warnings: [] };
const TAIL_ROWS = 100;

/** Opens a scanner whose next record is the first below the header. */
export function scanBody(source: ByteSource, { delimiter, skipRows, header }: Layout): RecordScanner {
  const record = scan(source, delimiter);
  record.skipLines(header.length > 0 ? header[header.length - 1].line - 1 : skipRows);
  if (header.length > 0) record.next();
  return record;
}

/** Reads to the end, and returns the last rows. Only those are decoded. */
function readTail(record: RecordScanner): SampleRow[] {
  const ring = Array.from({ length: TAIL_ROWS }, () => ({ held: new CsvRecord(), afterBlank: false }));
  let count = 0;
  let afterBlank = false;
  while (record.next()) {
    const isBlank = isBlankRecord(record);
    if (!isBlank) {
      const slot = ring[count++ % TAIL_ROWS];
      slot.held.takeOver(record);
      slot.afterBlank = afterBlank;
    }
    afterBlank = isBlank;
  }
  const oldest = count % TAIL_ROWS;
  const slots = [...(count >= TAIL_ROWS ? ring.slice(oldest) : []), ...ring.slice(0, oldest)];
  return slots.map((slot) => sampleRow(slot.held, slot.afterBlank));
}

/** Returns the last line that is not blank. */
function lastFilledLine(source: ByteSource, layout: Layout): number {
  const record = scanBody(source, layout);
  let line = 0;
  while (record.next()) if (!isBlankRecord(record)) line = record.line + (record.fault ? 0 : record.quotedLineBreaks);
  return line;
}

function givenEnding(source: ByteSource, layout: Layout, skipFooter: number): Ending {
  const lastLine = lastFilledLine(source, layout) - skipFooter;
  if (lastLine >= layout.body.rows[0].line) return { ...WHOLE_FILE, lastLine, skipFooter };
  throw new TableError('no_rows', `No row is left above the last ${skipFooter} lines. Lower skipFooter.`);
}

/** Splits the last rows into those of the table and the notes, and picks the rows that may be totals. */
function inspect(tail: SampleRow[], { body, namedWidth, fenced }: Layout) {
  const fence = fenced ? tail.findIndex(({ cells }, at) => at > 0 && FENCE.test(cells.join())) : -1;
  const inside = fence > 0 ? tail.slice(0, fence) : tail;
  const rows = inside.slice(0, findNotes(inside, body.rows, namedWidth));
  const head = body.complete ? rows : body.rows;
  return { rows, note: tail.at(rows.length), suspects: rows.length > 2 ? suspectTotals(head, rows) : undefined };
}

function describe(note: SampleRow | undefined, totals: number[], kept: SampleRow, fileEnd: number): Warning[] {
  const warnings: Warning[] = [];
  if (note) {
    const text = quote(note.cells.filter(Boolean).join(' '));
    const message = `The text from line ${note.line} on was skipped, starting with ${text}. If it is data, pass skipFooter=0${note.cells.length < kept.cells.length ? ' and onBadRow=pad' : ''}.`;
    warnings.push({ code: 'footer_skipped', message });
  }
  if (totals.length > 0) {
    const option = `skipFooter=${note ? fileEnd - note.line + 1 : 0}`;
    const message = `Skipped the totals of other rows on line${totals.length > 1 ? 's' : ''} ${list(totals)}. To keep them, pass ${option}.`;
    warnings.push({ code: 'totals_skipped', message });
  } else if (isLabelledTotal(kept.cells)) {
    const message =
      `The last row, on line ${kept.line}, looks like totals but does not add up, so it was kept. ` +
      `If it is not data, pass skipFooter=${fileEnd - kept.line + 1}.`;
    warnings.push({ code: 'totals_row', message });
  }
  return warnings;
}

/**
 * Finds the notes and totals below a table. `lastLines` is an excerpt of the file's end. The whole file is read only if
 * the excerpt shows a reason to, because it has no line numbers and may start within quotes.
 */
export function findEnding(source: ByteSource, layout: Layout, lastLines: Buffer, skipFooter?: number): Ending {
  const { body, delimiter, namedWidth } = layout;
  if (skipFooter === 0 || body.rows.length === 0) return WHOLE_FILE;
  if (skipFooter !== undefined) return givenEnding(source, layout, skipFooter);
  if (body.rows.length === 1 && body.complete) return WHOLE_FILE;
  const excerpt = body.complete ? body.rows : readTail(scan(source, delimiter, [lastLines]));
  let found = excerpt.length > 0 ? inspect(excerpt, layout) : undefined;
  if (found && !found.note && !found.suspects) return WHOLE_FILE;
  if (!found || !body.complete) found = inspect(readTail(scanBody(source, layout)), layout);

  const { rows, note, suspects } = found;
  const end = rows[rows.length - 1];
  const totals = suspects ? findTotals(scanBody(source, layout), namedWidth, end.line, suspects) : [];
  if (!note && totals.length === 0 && !isLabelledTotal(end.cells)) return WHOLE_FILE;
  const kept = rows.findLast(({ line, cells }) => !totals.includes(line) && !isRuleRow(cells)) ?? end;
  const fileEnd = lastFilledLine(source, layout);
  const keptEnd = kept.line + (kept.cells.join().match(/\r\n?|\n/g)?.length ?? 0);
  const warnings = describe(note, totals, kept, fileEnd);
  return { lastLine: kept.line, skipFooter: Math.max(0, fileEnd - keptEnd), totals: new Set(totals), warnings };
}
