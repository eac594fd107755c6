import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { listOf, plural } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import type { Dialect } from '../../table-schema.js';
import { asDamage } from '../formats/damage.js';
import { type Format, identify } from '../formats/formats.js';
import { writeScratchFile } from '../formats/scratch-file.js';
import { withZip } from '../formats/zip-archive.js';

export interface Unpacked {
  path: string;
  format: Format;
  compression: Dialect['compression'];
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
  if (outer !== 'gzip' && outer !== 'zip') return { path: sourcePath, format: outer, compression: null };
  const path = join(folder, 'unpacked');
  await (outer === 'gzip' ? gunzip : unzip)(sourcePath, path);
  const format = await identify(path);
  if (format === 'gzip' || format === 'zip')
    throw new TableError('unsupported_format', 'The file is an archive within an archive. Unpack it first.');
  return { path, format, compression: outer };
}
