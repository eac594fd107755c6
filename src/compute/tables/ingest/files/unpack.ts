import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { listOf } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import type { Dialect } from '../../table-schema.js';
import { asDamage } from '../formats/damage.js';
import { type Format, identify } from '../formats/formats.js';
import { checkUnpackedSize, writeScratchFile } from '../formats/scratch-file.js';
import { withZip, type ZipArchive } from '../formats/zip-archive.js';
import { inNaturalOrder, isDocument, isMarker, isSparkPart, partitionOf } from './file-names.js';
import { inFile } from './in-file.js';

const MAX_FILES = 10_000;

/** One of several files that were sent together, and stored end to end. */
export interface SentFile {
  name: string;
  sizeBytes: number;
}

export interface DataFile {
  /** The file's path within the upload. */
  name: string;
  path: string;
  format: Format;
  compression: Dialect['compression'];
  /** The values that the file's folders give to all its rows, by column. */
  partition: Map<string, string>;
}

export interface Unpacked {
  /** There is at least one. */
  files: DataFile[];
  /** The names of documents, such as a README. */
  leftOut: string[];
}

type Packed = Omit<DataFile, 'format'>;

async function* gunzip(path: string): AsyncIterable<Buffer> {
  try {
    // The callback form of `pipeline` returns the last stream, whose iterator throws the errors of both.
    yield* pipeline(createReadStream(path), createGunzip({ chunkSize: 1 << 20 }), () => undefined);
  } catch (error) {
    throw asDamage('gzip file', error);
  }
}

function checkEntries(names: string[]): void {
  if (new Set(names).size < names.length) {
    throw new TableError('bad_archive', 'The zip archive holds two files of the same name. Pack it again.');
  }
  if (names.filter((name) => /(^|\/)_delta_log\/\d+\.json$/.test(name)).length > 1) {
    const cause = 'The zip archive is a Delta table with several versions, so its files may hold deleted rows.';
    throw new TableError('bad_archive', `${cause} Write the table as plain Parquet, and upload that.`);
  }
}

/** Writes the files of an upload into a folder, because each is read more than once. The limits hold over them all. */
class Unpacker implements Unpacked {
  readonly files: DataFile[] = [];
  readonly leftOut: string[] = [];
  private saved = 0;
  private unpackedBytes = 0;

  constructor(private readonly folder: string) {}

  async addSent(path: string, sent: readonly SentFile[]): Promise<void> {
    let end = 0;
    for (const { name, sizeBytes } of sent) {
      const start = end;
      end += sizeBytes;
      if (!this.takes(name)) continue;
      const chunks = sizeBytes > 0 ? createReadStream(path, { start, end: end - 1, highWaterMark: 1 << 20 }) : [];
      await this.addPart({ name, compression: null, partition: partitionOf(name) }, chunks, true);
    }
  }

  /** Returns whether the file was an archive, and so is no longer needed. */
  async add(file: Packed): Promise<boolean> {
    const format = await identify(file.path);
    if (format !== 'gzip' && format !== 'zip') {
      if (this.files.push({ ...file, format }) <= MAX_FILES) return false;
      throw new TableError('bad_archive', `There are over ${MAX_FILES} files. Write the table in fewer parts.`);
    }
    if (file.compression === 'gzip' || file.compression === format) {
      throw new TableError('unsupported_format', 'The file is an archive within an archive. Unpack it first.');
    }
    if (format === 'zip') await withZip(file.path, (zip) => this.addEntries(zip, file.name));
    else await this.add({ ...file, path: await this.save(gunzip(file.path)), compression: 'gzip' });
    return true;
  }

  private async addEntries(zip: ZipArchive, archive: string): Promise<void> {
    const { names } = zip;
    checkEntries(names);
    // An archive's only file is its table, whatever its name and folder.
    const isAlone = names.length === 1 && !archive && !isSparkPart(names[0]) && !isMarker(names[0]);
    for (const entry of inNaturalOrder(names)) {
      const name = archive ? `${archive}/${entry}` : entry;
      if (!isAlone && !this.takes(name)) continue;
      const partition = partitionOf(isAlone ? '' : entry);
      await this.addPart({ name, compression: 'zip', partition }, zip.read(entry), !isAlone && !archive);
    }
  }

  private async addPart(file: Omit<Packed, 'path'>, chunks: AsyncIterable<Buffer> | Buffer[], isNamed: boolean) {
    try {
      const path = await this.save(chunks, file.compression !== null);
      if (await this.add({ ...file, path })) await rm(path);
    } catch (error) {
      throw isNamed ? inFile(file.name, error) : error;
    }
  }

  private takes(name: string): boolean {
    if (isMarker(name)) return false;
    if (isDocument(name)) this.leftOut.push(name);
    return !isDocument(name);
  }

  private async save(chunks: AsyncIterable<Buffer> | Buffer[], isUnpacked = true): Promise<string> {
    const path = join(this.folder, `unpacked-${this.saved++}`);
    await writeScratchFile(path, async (file) => {
      for await (const chunk of chunks) {
        if (isUnpacked) checkUnpackedSize((this.unpackedBytes += chunk.length));
        file.writeBytes(chunk);
      }
    });
    return path;
  }
}

/** Finds the data files of an upload, which is one file or archive, or else the `sent` files end to end. */
export async function unpack(path: string, folder: string, sent?: readonly SentFile[]): Promise<Unpacked> {
  const unpacker = new Unpacker(folder);
  if (sent) await unpacker.addSent(path, sent);
  else await unpacker.add({ name: '', path, compression: null, partition: new Map() });
  const { files, leftOut } = unpacker;
  if (files.length > 0) return { files, leftOut };
  const content = leftOut.length > 0 ? `only ${listOf(leftOut)}` : 'no file with data';
  throw new TableError('bad_archive', `The ${sent ? 'form' : 'zip archive'} holds ${content}. Send a table's files.`);
}
