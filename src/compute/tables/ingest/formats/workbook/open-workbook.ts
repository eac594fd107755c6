import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import type { Warning } from '../../../../../shared/codes/codes.js';
import { list, plural, quote } from '../../../../../shared/messages.js';
import { TableError } from '../../../errors.js';
import { respell } from '../../layout/names.js';
import { fileSource } from '../../records/byte-source.js';
import type { Places } from '../../records/places.js';
import type { ReadOptions } from '../../records/read-options.js';
import type { TableSource } from '../../records/table-source.js';
import { openDelimited } from '../delimited.js';
import { refuseOptions } from '../refuse-options.js';
import { writeScratchFile } from '../scratch-file.js';
import type { TrainedOn } from '../sent-text.js';
import { SPOOL_DELIMITER } from '../spool.js';
import { withZip } from '../zip-archive.js';
import { referenceTo } from './cell-reference.js';
import { dictionaryColumns, isListedIn, listSheets, rankSheets } from './choose-sheet.js';
import { fillMerges, type Merge } from './merged-cells.js';
import { readOds } from './ods.js';
import { SheetSpooler } from './sheet-spooler.js';
import type { Sheet, Workbook } from './workbook.js';
import { readXls } from './xls.js';
import { readXlsx } from './xlsx.js';

interface Request {
  folder: string;
  options: ReadOptions;
  model?: TrainedOn;
}

/** A prediction's columns are looked for in at most this many sheets, because each must be read whole. */
const MAX_SHEETS_TRIED = 5;

function cellWarnings({ errors, uncalculated }: SheetSpooler): Warning[] {
  const missing = (places: Places, noun: string, what: string, advice = '') =>
    places.count > 0
      ? `${plural(places.count, noun)} ${what} became missing: ${places.describe('cell')}.${advice}`
      : '';
  const recalculate = ' Open the workbook in a spreadsheet and save it again.';
  const warnings: Warning[] = [
    { code: 'error_cells', message: missing(errors, 'error', 'such as #DIV/0! or #N/A') },
    { code: 'uncalculated_cells', message: missing(uncalculated, 'formula', 'without a saved result', recalculate) },
  ];
  return warnings.filter(({ message }) => message !== '');
}

function mergeWarnings(merges: Merge[]): Warning[] {
  if (merges.length === 0) return [];
  const ranges = list(
    merges.map(({ column, row, lastRow }) => `${referenceTo(row, column)}:${referenceTo(lastRow, column)}`),
  );
  const message = `Cells merged downwards gave their value to each of their rows: ${ranges}. Pass mergedCells=ignore to keep it in the first row alone.`;
  return [{ code: 'merged_cells', message }];
}

async function spoolSheet(sheet: Sheet, { folder: parent, options }: Request) {
  const folder = await mkdtemp(join(parent, 'sheet-'));
  const [path, filledPath] = [join(folder, 'spool'), join(folder, 'filled')];
  const { bytes, result: spooler } = await writeScratchFile(path, async (file) => {
    const cells = new SheetSpooler(file);
    await sheet.read(cells);
    return cells;
  });
  if (spooler.merges.length === 0 || options.mergedCells === 'ignore') return { path, bytes, spooler, filled: [] };
  const copy = await writeScratchFile(filledPath, (file) => fillMerges(path, spooler.merges, file));
  return { path: filledPath, bytes: copy.bytes, spooler, filled: copy.result };
}

async function openSheet(
  sheet: Sheet,
  { format, dateSystem, sheets }: Workbook,
  request: Request,
): Promise<TableSource> {
  const { options, model } = request;
  const others = sheets.length > 1 ? ` Pass sheet to read another: ${listSheets(sheets, sheet)}.` : '';
  const { path, bytes, spooler, filled } = await spoolSheet(sheet, request);
  if (bytes === 0) throw new TableError('empty_file', `The sheet ${quote(sheet.name)} is empty.${others}`);
  const warnings = cellWarnings(spooler);
  if (others && options.sheet === undefined) {
    warnings.unshift({ code: 'other_sheets', message: `Only the sheet ${quote(sheet.name)} was read.${others}` });
  }
  const spool = { firstField: spooler.firstField, width: spooler.endField - spooler.firstField };
  const text = { source: Object.assign(fileSource(path), { spool }), encoding: 'utf-8', warnings };
  const known = model && { names: model.names, header: model.dialect?.header ?? undefined };
  const table = openDelimited(text, bytes, { ...options, delimiter: SPOOL_DELIMITER }, known);
  const { skipRows, header, headerRows = Number(header) } = table.form;
  const belowHeader = filled.filter(({ lastRow }) => lastRow > (skipRows ?? 0) + headerRows);
  return {
    ...table,
    form: { ...table.form, format, sheet: sheet.name, encoding: null, delimiter: null, quote: null },
    warnings: [...table.warnings, ...(options.mergedCells ? [] : mergeWarnings(belowHeader))],
    ownUnits: table.names.map((_, at) => spooler.units[at] ?? table.ownUnits?.[at]),
    dateSystem,
  };
}

/** A sheet that cannot be read is no candidate. If it is chosen all the same, its error comes again. */
function passOver(error: unknown): undefined {
  if (!(error instanceof TableError)) throw error;
  return undefined;
}

/** Finds a sheet with all of a model's columns. The sheet that the model was trained on comes first. */
async function findModelSheet(ranked: Sheet[], workbook: Workbook, request: Request, { names, dialect }: TrainedOn) {
  const candidates = new Set([...ranked.filter(({ name }) => name === dialect?.sheet), ...ranked]);
  for (const sheet of [...candidates].slice(0, MAX_SHEETS_TRIED)) {
    const table = await openSheet(sheet, workbook, request).catch(passOver);
    const found = new Set(respell(table?.names ?? [], new Set(names)));
    if (names.every((name) => found.has(name))) return table;
  }
  return undefined;
}

/** Returns the table of `sheet` if `table` is its data dictionary. */
async function findDescribed(table: TableSource, sheet: Sheet, workbook: Workbook, request: Request) {
  const dictionary = dictionaryColumns(table);
  if (!dictionary?.length) return undefined;
  const described = await openSheet(sheet, workbook, request);
  return isListedIn(dictionary, described) ? described : undefined;
}

async function openWorkbook(workbook: Workbook, request: Request): Promise<TableSource> {
  const { options, model } = request;
  refuseOptions(options, ['delimiter', 'quote', 'encoding', 'onBadRow', 'jsonPath', 'orient'], 'a workbook');
  const ranked = await rankSheets(workbook.sheets, options.sheet);
  if (ranked.length === 1) return openSheet(ranked[0], workbook, request);
  const fitting = model && (await findModelSheet(ranked, workbook, request, model));
  if (fitting) return fitting;
  const first = await openSheet(ranked[0], workbook, request);
  return (await findDescribed(first, ranked[1], workbook, request).catch(passOver)) ?? first;
}

export const openXlsx = (path: string, request: Request): Promise<TableSource> =>
  withZip(path, async (zip) => openWorkbook(await readXlsx(zip), request));

export const openOds = (path: string, request: Request): Promise<TableSource> =>
  withZip(path, async (zip) => openWorkbook(await readOds(zip), request));

export const openXls = async (path: string, request: Request): Promise<TableSource> =>
  openWorkbook(await readXls(path), request);
