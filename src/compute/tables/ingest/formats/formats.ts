import { stat } from 'node:fs/promises';
import type { DatabaseLimits } from '../../database.js';
import { TableError } from '../../errors.js';
import { fileSource, firstChunk } from '../records/byte-source.js';
import type { ReadOptions } from '../records/read-options.js';
import type { TableSource } from '../records/table-source.js';
import { jsonShape, openJson } from './json/json.js';
import { openParquet } from './parquet.js';
import { decodeSent, openSentText, type TrainedOn } from './sent-text.js';
import { refuseOptions } from './refuse-options.js';
import { openOds, openXls, openXlsx } from './workbook/open-workbook.js';
import { withZip } from './zip-archive.js';

/** What opening a file takes, besides its path. */
export interface Opening {
  /** An empty folder for this file's temporary files. */
  folder: string;
  options: ReadOptions;
  limits: DatabaseLimits;
  /** The charset of the request's content type. */
  charset?: string;
  /** The model that the rows are sent to, if they are no upload. */
  model?: TrainedOn;
}

/** What a format is recognised by. */
interface Signs {
  /** The file's first bytes, decoded as Latin-1. */
  start: string;
  /** The names of the entries, if the file is a zip archive, and otherwise none. */
  entries: string[];
}

async function openText(path: string, opening: Opening): Promise<TableSource> {
  const { folder, options } = opening;
  refuseOptions(options, ['sheet', 'mergedCells'], 'text, only to workbooks');
  const text = decodeSent(fileSource(path), opening);
  const shape = jsonShape(text.source);
  if (!shape) refuseOptions(options, ['jsonPath', 'orient'], 'delimited text, only to JSON');
  return shape ? openJson(text, shape, folder, options) : openSentText(text, (await stat(path)).size, opening);
}

/* eslint-disable no-control-regex */
const GZIP = /^\x1f\x8b/;
const ZIP = /^PK(\x03\x04|\x05\x06)/;

/** The first format that matches is the file's. */
const FORMATS = {
  parquet: { matches: ({ start }) => /^PAR1[\x00-\x08\x15]/.test(start), open: openParquet },
  xlsx: { matches: ({ entries }) => entries.includes('xl/workbook.xml'), open: openXlsx },
  xls: { matches: ({ start }) => start.startsWith('\xd0\xcf\x11\xe0'), open: openXls },
  ods: { matches: ({ entries }) => entries.includes('mimetype') && entries.includes('content.xml'), open: openOds },
  text: { matches: ({ start }) => !GZIP.test(start) && !ZIP.test(start), open: openText },
} satisfies Record<
  string,
  { matches: (signs: Signs) => boolean; open: (path: string, opening: Opening) => Promise<TableSource> }
>;

const REFUSED: [(signs: Signs) => boolean, string][] = [
  [({ entries }) => entries.includes('xl/workbook.bin'), 'an .xlsb workbook. Save it as .xlsx or CSV'],
  [
    ({ start }) => /^(BZh\d1AY&SY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|Rar!\x1a)/.test(start),
    'compressed, but not by gzip or zip. Unpack it first',
  ],
  [({ start }) => /^[^]{257}ustar(\0| {2}\0)/.test(start), 'a tar archive. Unpack it and upload its files'],
];
/* eslint-enable no-control-regex */

export type Format = keyof typeof FORMATS;

/** Detects a file's format from its content, or that it is an archive. */
export async function identify(path: string): Promise<Format | 'gzip' | 'zip'> {
  const start = firstChunk(fileSource(path)).toString('latin1', 0, 512);
  const signs = { start, entries: ZIP.test(start) ? await withZip(path, ({ names }) => names) : [] };
  const refused = REFUSED.find(([matches]) => matches(signs));
  if (refused) throw new TableError('unsupported_format', `The file is ${refused[1]}.`);
  const format = (Object.keys(FORMATS) as Format[]).find((name) => FORMATS[name].matches(signs));
  return format ?? (GZIP.test(start) ? 'gzip' : 'zip');
}

export function openTable({ path, format }: { path: string; format: Format }, opening: Opening): Promise<TableSource> {
  return FORMATS[format].open(path, opening);
}
