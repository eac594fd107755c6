import { list, quote } from '../../../../../shared/messages.js';
import { TableError } from '../../../errors.js';
import { Cell } from '../../types/cell.js';
import type { TableSource } from '../../records/table-source.js';
import type { Sheet } from './workbook.js';

/** Matches the names of sheets that describe the data. */
const DESCRIBES_DATA =
  /dictionar|code ?book|read ?_?me|meta ?data|glossary|legend|instruction|definition|documentation|^(about|notes?|info|cover|contents|variables?|fields|columns|(\w+ )?descriptions?)$/i;
/** Such a sheet is chosen only if it is this many times larger than any other. */
const DESCRIPTION_HANDICAP = 20;
/** A value that is alone in its row counts for less, so that a page of notes loses to a small table. */
const LONE_VALUE_WEIGHT = 0.2;
/** Matches the name of a data dictionary's column of explanations. */
const EXPLAINS = /descri|defini|label|meaning|explan|question|beschreib|bedeutung|libell|omschrijving/i;
const MAX_DICTIONARY_ROWS = 5000;
const MIN_LISTED = 0.6;

export function listSheets(sheets: Sheet[], except?: Sheet): string {
  const labels = sheets.map(({ name, hidden }, at) => `${at + 1} ${quote(name)}${hidden ? ' (hidden)' : ''}`);
  return list(labels.filter((_, at) => sheets[at] !== except));
}

/** A name outranks a number, because sheets are often named after years. */
function namedSheet(sheets: Sheet[], wanted: string): Sheet {
  const folded = (name: string) => name.trim().toLowerCase();
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => folded(name) === folded(wanted)) ??
    sheets.find((_, at) => String(at + 1) === wanted);
  if (sheet) return sheet;
  const message = `The workbook has no sheet ${quote(wanted)}. Pass the name or number of one of: ${listSheets(sheets)}.`;
  throw new TableError('bad_option', message);
}

/**
 * Returns the sheet that the `sheet` option names, or else the visible tables from the largest down. The first wins a
 * tie. There is at least one.
 */
export async function rankSheets(sheets: Sheet[], wanted: string | undefined): Promise<Sheet[]> {
  if (sheets.length === 0) throw new TableError('empty_file', 'The workbook has no sheet of cells.');
  if (wanted !== undefined) return [namedSheet(sheets, wanted)];
  const visible = sheets.filter(({ hidden }) => !hidden);
  if (visible.length < 2) return [visible.at(0) ?? sheets[0]];
  const scored: { sheet: Sheet; score: number }[] = [];
  for (const sheet of visible) {
    const { inTable, alone } = await sheet.measure();
    const score = (inTable + alone * LONE_VALUE_WEIGHT) / (DESCRIBES_DATA.test(sheet.name) ? DESCRIPTION_HANDICAP : 1);
    scored.push({ sheet, score });
  }
  return scored.sort((a, b) => b.score - a.score).map(({ sheet }) => sheet);
}

/** Returns the cells of each column, in lower case, if the table's header and length fit a data dictionary. */
export function dictionaryColumns(table: TableSource): Set<string>[] | undefined {
  if (!table.names.some((name) => EXPLAINS.test(name))) return undefined;
  const columns = table.names.map(() => new Set<string>());
  const [rows, cell] = [table.openRows(), new Cell()];
  try {
    while (rows.next()) {
      if (rows.rowCount > MAX_DICTIONARY_ROWS) return undefined;
      for (const [field, cells] of columns.entries()) {
        cell.load(rows.record, field);
        cells.add(cell.text.toLowerCase());
      }
    }
  } finally {
    rows.record.close();
  }
  // Data in long form also has a column of variables, but it repeats each of them.
  return columns.filter(({ size }) => size > rows.rowCount * MIN_LISTED);
}

/** Returns whether one of a dictionary's columns lists most of a table's names. */
export function isListedIn(dictionary: Set<string>[], { names }: TableSource): boolean {
  const listed = (cells: Set<string>) => names.filter((name) => cells.has(name.toLowerCase())).length;
  return dictionary.some((cells) => listed(cells) >= Math.max(2, names.length * MIN_LISTED));
}
