import type { Warning } from '../../../../shared/codes/codes.js';
import { limits, theLimit } from '../../../../shared/limits.js';
import { list, listOf, MAX_LISTED, plural } from '../../../../shared/messages.js';
import type { ColumnType } from '../../../ml/data/frame.js';
import { TableError } from '../../errors.js';
import type { Opening } from '../formats/formats.js';
import type { TableSource } from '../records/table-source.js';
import { unanimous } from '../types/conventions.js';
import { checkAgreement } from './agreement.js';
import { quoteFile } from './in-file.js';
import { aboutFiles, JoinedRows } from './joined-rows.js';
import { openFile, openParts, type Part } from './parts.js';
import type { Unpacked } from './unpack.js';

/** Where files declare both types of a pair for a column, the second holds the values of both. */
const WIDER: Partial<Record<ColumnType, ColumnType>> = { integer: 'number', date: 'timestamp', category: 'text' };

const listFiles = (names: string[]) => list(names.slice(0, MAX_LISTED).map(quoteFile), names.length);

/** Says which files were read, and which were not. It says nothing about one file that came alone. */
export function combinedWarnings(read: string[], empty: string[], leftOut: string[], folders: string[]): Warning[] {
  const notes = [
    folders.length > 0 && `The names of folders gave ${plural(folders.length, 'column')}: ${listOf(folders)}.`,
    empty.length > 0 && `Without rows: ${listFiles(empty)}.`,
    leftOut.length > 0 && `Left out as no part of the table: ${listFiles(leftOut)}.`,
  ].filter(Boolean);
  if (read.length === 1 && notes.length === 0) return [];
  const message = [`Read ${plural(read.length, 'file')} as one table: ${listFiles(read)}.`, ...notes].join(' ');
  return [{ code: 'files_combined', message }];
}

const namedColumns = ({ table }: Part) => table.names.slice(0, table.namedWidth);

function lackingWarnings(parts: Part[], names: string[]): Warning[] {
  return aboutFiles(
    parts.map(({ file, table }) => {
      const own = new Set([...table.names, ...file.partition.keys()]);
      const absent = names.filter((name) => !own.has(name));
      const message = `There is no column ${listOf(absent)}, which other files have, so the values are missing.`;
      return [file.name, absent.length > 0 ? [{ code: 'columns_differ', message }] : []];
    }),
  );
}

function sharedType(types: (ColumnType | undefined)[]): ColumnType | undefined {
  const holdsAll = (wide: ColumnType | undefined) => types.every((type) => type && [type, WIDER[type]].includes(wide));
  return [...new Set(types)].find(holdsAll);
}

/** Opens the files of an upload as one table. Columns are matched by name, and those of partition folders come last. */
export async function openFiles({ files, leftOut }: Unpacked, opening: Opening): Promise<TableSource> {
  if (files.length === 1 && files[0].partition.size === 0) {
    const table = await openFile(files[0], opening);
    return { ...table, warnings: [...combinedWarnings([files[0].name], [], leftOut, []), ...table.warnings] };
  }
  const { parts, empty, leftOut: notes } = await openParts(files, opening);
  const written = new Set(parts.flatMap(namedColumns));
  const folders = [...new Set(parts.flatMap(({ file }) => [...file.partition.keys()]))].filter((n) => !written.has(n));
  const named = [...written, ...folders];
  const names = [...new Set([...named, ...parts.flatMap(({ table }) => table.names)])];
  if (names.length > limits.MAX_COLUMNS) {
    throw new TableError(
      'too_many_columns',
      `The files have ${names.length} columns, over ${theLimit('MAX_COLUMNS')}.`,
    );
  }
  checkAgreement(parts, names, opening.options);
  const positions = parts.map(({ table }) => new Map(table.names.map((name, at) => [name, at])));
  /** Returns, for each column, what the files that have it state about it. */
  const stated = <Fact>(facts: (table: TableSource) => Fact[] | undefined) =>
    names.map((name) =>
      parts.flatMap(({ table }, at) => {
        const field = positions[at].get(name);
        return field === undefined ? [] : [facts(table)?.[field]];
      }),
    );
  const read = parts.map(({ file }) => file.name);
  return {
    names,
    namedWidth: named.length,
    bytes: parts.reduce((sum, { table }) => sum + table.bytes, 0),
    form: { ...parts[0].table.form, ...(parts.length > 1 && { files: parts.length }) },
    warnings: [
      ...combinedWarnings(read, empty, [...leftOut, ...notes], folders),
      ...lackingWarnings(parts, named),
      ...aboutFiles(parts.map(({ file, table }) => [file.name, table.warnings])),
    ],
    ownTypes: stated(({ ownTypes }) => ownTypes).map(sharedType),
    onlyStrings: stated(({ onlyStrings }) => onlyStrings).map((facts) => facts.length > 0 && facts.every(Boolean)),
    ownUnits: stated(({ ownUnits }) => ownUnits).map(unanimous),
    dateSystem: unanimous(parts.map(({ table }) => table.dateSystem)),
    openRows: () => new JoinedRows(parts, names),
  };
}
