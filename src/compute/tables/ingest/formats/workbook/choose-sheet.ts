import { list, quote } from '../../../../../shared/messages.js';
import { TableError } from '../../../errors.js';
import type { Sheet } from './workbook.js';

/** Matches the names of sheets that describe the data. */
const DESCRIBES_DATA =
  /dictionar|code ?book|read ?_?me|meta ?data|glossary|legend|instruction|definition|documentation|^(about|notes?|info|cover|contents|variables?|fields|columns|(\w+ )?descriptions?)$/i;
/** Such a sheet is chosen only if it is this many times larger than any other. */
const DESCRIPTION_HANDICAP = 20;
/** A value that is alone in its row counts for less, so that a page of notes loses to a small table. */
const LONE_VALUE_WEIGHT = 0.2;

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

/** Returns the sheet that the `sheet` option names, or else the largest visible table. The first wins a tie. */
export async function chooseSheet(sheets: Sheet[], wanted: string | undefined): Promise<Sheet> {
  if (sheets.length === 0) throw new TableError('empty_file', 'The workbook has no sheet of cells.');
  if (wanted !== undefined) return namedSheet(sheets, wanted);
  const visible = sheets.filter(({ hidden }) => !hidden);
  let [best, bestScore] = [visible.at(0) ?? sheets[0], 0];
  if (visible.length === 1) return best;
  for (const sheet of visible) {
    const { inTable, alone } = await sheet.measure();
    const score = (inTable + alone * LONE_VALUE_WEIGHT) / (DESCRIBES_DATA.test(sheet.name) ? DESCRIPTION_HANDICAP : 1);
    if (score > bestScore) [best, bestScore] = [sheet, score];
  }
  return best;
}
