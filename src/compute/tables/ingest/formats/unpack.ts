import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { listOf, plural } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import type { Dialect } from '../../table-schema.js';
import { fileSource, firstChunk } from '../records/byte-source.js';
import { asDamage } from './damage.js';
import { writeScratchFile } from './scratch-file.js';
import { withZip, type ZipArchive } from './zip-archive.js';

export interface Unpacked {
  path: string;
  kind: 'text' | 'parquet' | 'xlsx';
  compression: Dialect['compression'];
}

/** These magic numbers are matched against the file's first bytes, decoded as Latin-1. */
/* eslint-disable no-control-regex */
const GZIP = /^\x1f\x8b/;
const ZIP = /^PK(\x03\x04|\x05\x06)/;
const PARQUET = /^PAR1[\x00-\x08\x15]/;
const REFUSED: [RegExp, string][] = [
  [/^\xd0\xcf\x11\xe0/, 'an old Excel workbook (.xls) or one with a password. Save it as .xlsx without one, or as CSV'],
  [
    /^(BZh\d1AY&SY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|Rar!\x1a)/,
    'compressed, but not by gzip or zip. Unpack it first',
  ],
  [/^[^]{257}ustar(\0| {2}\0)/, 'a tar archive. Unpack it and upload one file'],
];
/* eslint-enable no-control-regex */

const unsupported = (what: string) => new TableError('unsupported_format', `The file is ${what}.`);

function isWorkbook({ names }: ZipArchive): boolean {
  if (names.includes('xl/workbook.bin') || (names.includes('mimetype') && names.includes('content.xml'))) {
    throw unsupported('an .xlsb or OpenDocument file. Save it as .xlsx or CSV');
  }
  return names.includes('xl/workbook.xml');
}

async function identify(path: string): Promise<Unpacked['kind'] | 'gzip' | 'zip'> {
  const start = firstChunk(fileSource(path)).toString('latin1', 0, 512);
  const refused = REFUSED.find(([signature]) => signature.test(start));
  if (refused) throw unsupported(refused[1]);
  if (GZIP.test(start)) return 'gzip';
  if (ZIP.test(start)) return (await withZip(path, isWorkbook)) ? 'xlsx' : 'zip';
  return PARQUET.test(start) ? 'parquet' : 'text';
}

async function save(chunks: AsyncIterable<Buffer>, path: string): Promise<void> {
  await writeScratchFile(path, async (file) => {
    for await (const chunk of chunks) file.writeBytes(chunk);
  });
}

async function gunzip(from: string, to: string): Promise<void> {
  try {
    // The callback form of `pipeline` is used because the promise form would hide an error from `save` behind its own
    // abort error.
    await save(
      pipeline(createReadStream(from), createGunzip({ chunkSize: 1 << 20 }), () => undefined),
      to,
    );
  } catch (error) {
    throw asDamage('gzip file', error);
  }
}

function unzip(from: string, to: string): Promise<void> {
  return withZip(from, (zip) => {
    const { names } = zip;
    if (names.length === 1) return save(zip.read(names[0]), to);
    const content = names.length === 0 ? 'no file' : `${plural(names.length, 'file')}: ${listOf(names)}`;
    throw new TableError('bad_archive', `The zip archive holds ${content}. Upload one file, or a zip of one.`);
  });
}

/**
 * Detects a file's format from its content. A compressed file is unpacked into `folder`, because it is read more than
 * once.
 */
export async function unpack(sourcePath: string, folder: string): Promise<Unpacked> {
  const outer = await identify(sourcePath);
  if (outer !== 'gzip' && outer !== 'zip') return { path: sourcePath, kind: outer, compression: null };
  const path = join(folder, 'unpacked');
  await (outer === 'gzip' ? gunzip : unzip)(sourcePath, path);
  const kind = await identify(path);
  if (kind === 'gzip' || kind === 'zip') throw unsupported('an archive within an archive. Unpack it first');
  return { path, kind, compression: outer };
}
