import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import type { Warning } from '../../../../shared/codes/codes.js';
import { listOf } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import { type Opening, openTable } from '../formats/formats.js';
import { checkUnpackedSize } from '../formats/scratch-file.js';
import { respell } from '../layout/names.js';
import type { TableSource } from '../records/table-source.js';
import { isNamedAsTable, isSparkPart } from './file-names.js';
import { inFile, quoteFile } from './in-file.js';
import type { DataFile } from './unpack.js';

/** One of the files that form a table. Its names are spelled as in the others. */
export interface Part {
  file: DataFile;
  table: TableSource;
}

export interface Parts {
  /** There is at least one, and each has rows. */
  parts: Part[];
  empty: string[];
  leftOut: string[];
}

/** Files belong together if they share at least this share of the columns that either has. */
const MIN_OVERLAP = 0.5;

const meansEmpty = (error: unknown) =>
  error instanceof TableError && (error.code === 'empty_file' || error.code === 'no_rows');

function hasRows({ table }: Part): boolean {
  const rows = table.openRows();
  try {
    return rows.next();
  } catch (error) {
    // Any other error comes again when the rows are read.
    return !meansEmpty(error);
  } finally {
    rows.record.close();
  }
}

function overlap(one: Part, other: Part): number {
  const [a, b] = [one, other].map(({ table }) => table.names.slice(0, table.namedWidth));
  const names = new Set(a);
  const shared = respell(b, names).filter((name) => names.has(name)).length;
  return shared / (a.length + b.length - shared);
}

const isGuess = ({ code }: Warning) => code === 'header_guessed';
const hasClearHeader = (part: Part) =>
  part.table.form.header !== false && !part.table.warnings.some(isGuess) && hasRows(part);
const widest = (parts: Part[]) => parts.reduce((a, b) => (b.table.namedWidth > a.table.namedWidth ? b : a));

/** Spark writes no titles, totals or notes, so a row of its CSV that looks like one is data. */
export function openFile(file: DataFile, opening: Opening): Promise<TableSource> {
  const bare = isSparkPart(file.name) && /\.csv(\.gz)?$/.test(file.name) && { skipRows: 0, skipFooter: 0 };
  return openTable(file, { ...opening, options: { ...bare, ...opening.options } });
}

/** Returns undefined for an empty file. */
async function openPart(file: DataFile, opening: Opening): Promise<Part | undefined> {
  try {
    return { file, table: await openFile(file, { ...opening, folder: await mkdtemp(join(opening.folder, 'part-')) }) };
  } catch (error) {
    if (meansEmpty(error)) return undefined;
    throw inFile(file.name, error);
  }
}

/**
 * A short file, or one of words alone, may not show whether its first line is a header, but the other files do. A line
 * is a header if it repeats a clear one. If there is no clear one, first lines that differ are rows.
 */
async function settleHeaders(parts: Part[], opening: Opening): Promise<Part[]> {
  const { options } = opening;
  const isGiven = (options.header ?? options.headerRows) !== undefined;
  if (isGiven || parts.length < 2) return parts;
  const someLackOne = parts.some(({ table }) => table.form.header === false);
  const areSpark = parts.every(({ file }) => isSparkPart(file.name));
  const areSparkRows = areSpark && parts.some((part) => overlap(part, parts[0]) < 1);
  const evident = parts.filter(hasClearHeader);
  // Spark gives a header to every part or to none, so a lone one in a later part is a row with stray words.
  const clear = areSpark && someLackOne && evident.length === 1 && evident[0] !== parts[0] ? [] : evident;
  const leader = clear.length > 0 ? widest(clear) : undefined;
  const settle = async (part: Part): Promise<Part> => {
    if (clear.includes(part) || part.table.form.header === null) return part;
    const reopen = async (header: boolean) =>
      (await openPart(part.file, { ...opening, options: { ...options, header } })) ?? part;
    if (!leader) return part.table.form.header && (someLackOne || areSparkRows) ? reopen(false) : part;
    const headed = await reopen(true);
    if (overlap(headed, leader) >= MIN_OVERLAP) return headed;
    return part.table.form.header === false ? withNamesOf(leader, part) : part;
  };
  const settled: Part[] = [];
  for (const part of parts) settled.push(await settle(part));
  return settled;
}

/** A file that was split by lines has its header in the first piece alone. */
function withNamesOf(leader: Part, { file, table }: Part): Part {
  const { names, namedWidth } = leader.table;
  if (table.names.length !== names.length) return { file, table };
  const message = `There is no header, so the columns were taken to be those of ${quoteFile(leader.file.name)}, in order.`;
  const others = table.warnings.filter(({ code }) => code !== 'no_header');
  return { file, table: { ...table, names, namedWidth, warnings: [...others, { code: 'no_header', message }] } };
}

/** Columns without names are matched by position, so their number must agree. Spark's JSON omits missing values. */
function fits(part: Part, leader: Part): boolean {
  if ([part, leader].every(({ file, table }) => isSparkPart(file.name) && table.form.format === 'jsonl')) return true;
  return overlap(part, leader) >= (part.table.form.header === false ? 1 : MIN_OVERLAP);
}

function differ(part: Part, leader: Part): TableError {
  const [one, other] = [leader, part].map(({ file, table }) => `${quoteFile(file.name)} has ${listOf(table.names)}`);
  return new TableError(
    'files_differ',
    `The files do not form one table: ${one}, but ${other}. Send each by itself, or only those that belong together.`,
  );
}

/** Opens the files of one table. A .txt or .json file beside clear tables is left out unless it has their columns. */
export async function openParts(files: DataFile[], opening: Opening): Promise<Parts> {
  const hasTables = files.some(({ name }) => isNamedAsTable(name));
  const mayBeNotes = ({ name, format }: DataFile) => hasTables && format === 'text' && !isNamedAsTable(name);
  const opened: Part[] = [];
  const leftOut = new Set<DataFile>();
  let bytes = 0;
  for (const file of files) {
    const part = await openPart(file, opening).catch((error: unknown) => {
      if (!mayBeNotes(file) || !(error instanceof TableError)) throw error;
      leftOut.add(file);
    });
    if (!part) continue;
    opened.push(part);
    if (part.table.form.format !== 'csv') checkUnpackedSize((bytes += part.table.bytes));
  }
  const tables = opened.filter(({ file }) => !mayBeNotes(file));
  const isNotes = (part: Part) => mayBeNotes(part.file) && !(tables.length > 0 && fits(part, widest(tables)));
  for (const { file } of opened.filter(isNotes)) leftOut.add(file);

  const candidates = opened.filter(({ file }) => !leftOut.has(file));
  const filled = (await settleHeaders(candidates, opening)).filter(hasRows);
  if (filled.length === 0) throw new TableError('no_rows', 'None of the files holds a row.');
  const leader = widest(filled);
  const stranger = filled.find((part) => !fits(part, leader));
  if (stranger) throw differ(stranger, leader);
  const spelled = new Set(leader.table.names);
  const used = new Set(filled.map(({ file }) => file));
  return {
    parts: filled.map(({ file, table }) => ({ file, table: { ...table, names: respell(table.names, spelled) } })),
    empty: files.filter((file) => !used.has(file) && !leftOut.has(file)).map(({ name }) => name),
    leftOut: [...leftOut].map(({ name }) => name),
  };
}
