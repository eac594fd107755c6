import { join } from 'node:path';
import type { Warning } from '../../../../../shared/codes/codes.js';
import { listOf, plural, quote } from '../../../../../shared/messages.js';
import { TableError } from '../../../errors.js';
import { fileSource } from '../../records/byte-source.js';
import type { ReadOptions } from '../../records/read-options.js';
import type { TableSource } from '../../records/table-source.js';
import type { Places } from '../../records/places.js';
import { openDelimited } from '../delimited.js';
import { refuseOptions } from '../refuse-options.js';
import { writeScratchFile } from '../scratch-file.js';
import { SheetSpooler } from './sheet-spooler.js';
import { SPOOL_DELIMITER } from '../spool.js';
import { readWorkbook, type Workbook } from './workbook.js';
import { visitXml } from './xml.js';
import { withZip } from '../zip-archive.js';

function otherSheetsNote({ sheet, otherSheets }: Workbook): string {
  if (otherSheets.length === 0) return '';
  const others = listOf(otherSheets);
  return `Only the first sheet, ${quote(sheet.name)}, was read, and not ${others}. To read another, move it to the front.`;
}

function sheetWarnings(workbook: Workbook, { errors, uncalculated }: SheetSpooler): Warning[] {
  const missing = (places: Places, noun: string, what: string, advice = '') =>
    places.count > 0
      ? `${plural(places.count, noun)} ${what} became missing: ${places.describe('cell')}.${advice}`
      : '';
  const recalculate = ' Open the workbook in a spreadsheet and save it again.';
  const warnings: Warning[] = [
    { code: 'other_sheets', message: otherSheetsNote(workbook) },
    { code: 'error_cells', message: missing(errors, 'error', 'such as #DIV/0! or #N/A') },
    { code: 'uncalculated_cells', message: missing(uncalculated, 'formula', 'without a saved result', recalculate) },
  ];
  return warnings.filter(({ message }) => message !== '');
}

export async function openXlsx(sourcePath: string, folder: string, options: ReadOptions): Promise<TableSource> {
  refuseOptions(options, ['delimiter', 'quote', 'encoding', 'onBadRow'], 'an Excel workbook');
  return withZip(sourcePath, async (zip) => {
    const workbook = await readWorkbook(zip);
    const path = join(folder, 'spool');
    const { bytes, result: sheet } = await writeScratchFile(path, async (file) => {
      const spooler = new SheetSpooler(workbook, file);
      await visitXml(zip.read(workbook.sheet.part), spooler);
      return spooler;
    });
    if (bytes === 0) {
      const message = `The sheet ${quote(workbook.sheet.name)} is empty. ${otherSheetsNote(workbook)}`;
      throw new TableError('empty_file', message.trim());
    }
    const spool = { firstField: sheet.firstField, width: sheet.endField - sheet.firstField };
    const source = Object.assign(fileSource(path), { spool });
    const text = { source, encoding: 'utf-8', warnings: sheetWarnings(workbook, sheet) };
    const table = openDelimited(text, bytes, { ...options, delimiter: SPOOL_DELIMITER });
    const form = { ...table.form, format: 'xlsx', encoding: null, delimiter: null, quote: null } as const;
    return { ...table, form, dateSystem: workbook.dateSystem };
  });
}
