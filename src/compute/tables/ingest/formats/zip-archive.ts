import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { quote } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';
import { asDamage, damaged } from './damage.js';
import { checkUnpackedSize } from './scratch-file.js';

const KIND = 'zip archive';
/** Spark writes a checksum file, and may write a folder, for each part. */
const MAX_ENTRIES = 30_000;
const [STORED, DEFLATED] = [0, 8];
/** Matches folder entries and macOS metadata, which are ignored. */
const NOT_CONTENT = /\/$|(^|\/)(__MACOSX\/|\.DS_Store$)/;

/** An archive's last record has this signature and size, and ends with the length of a comment that follows it. */
const [END_SIGNATURE, END_BYTES, MAX_COMMENT_BYTES] = ['PK\x05\x06', 22, 0xffff];

class RangeReader extends yauzl.RandomAccessReader {
  constructor(private readonly path: string) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return createReadStream(this.path, { start, end: end - 1 });
  }
}

/** Web servers and editors append line ends or padding to an archive. Other readers ignore them, but yauzl does not. */
async function openZip(path: string): Promise<ZipFile> {
  const start = Math.max(0, (await stat(path)).size - END_BYTES - MAX_COMMENT_BYTES);
  const tail = await buffer(createReadStream(path, { start }));
  const at = tail.lastIndexOf(END_SIGNATURE, -END_BYTES);
  const end = at < 0 ? Infinity : at + END_BYTES + tail.readUInt16LE(at + END_BYTES - 2);
  return end < tail.length
    ? yauzl.fromRandomAccessReaderPromise(new RangeReader(path), start + end, { autoClose: false })
    : yauzl.openPromise(path, { autoClose: false });
}

/** Reads a zip archive. Entry names are never used as file paths, which rules out path traversal (zip slip). */
export class ZipArchive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Entry[],
  ) {}

  static async open(path: string): Promise<ZipArchive> {
    let zip: ZipFile | undefined;
    try {
      zip = await openZip(path);
      if (zip.entryCount > MAX_ENTRIES) {
        throw new TableError('bad_archive', `The zip archive holds ${zip.entryCount} entries. Pack fewer files.`);
      }
      const entries: Entry[] = [];
      for await (const entry of zip.eachEntry()) if (!NOT_CONTENT.test(entry.fileName)) entries.push(entry);
      return new ZipArchive(zip, entries);
    } catch (error) {
      zip?.close();
      throw asDamage(KIND, error);
    }
  }

  get names(): string[] {
    return this.entries.map(({ fileName }) => fileName);
  }

  async *read(name: string): AsyncIterable<Buffer> {
    const entry =
      this.entries.find(({ fileName }) => fileName === name) ??
      this.entries.find(({ fileName }) => fileName.toLowerCase() === name.toLowerCase());
    if (!entry) throw damaged(KIND, `${quote(name)} is missing`);
    if (entry.isEncrypted() || ![STORED, DEFLATED].includes(entry.compressionMethod)) {
      const cause = entry.isEncrypted() ? 'has a password' : 'is not compressed with Deflate';
      throw new TableError('bad_archive', `${quote(name)} in the zip archive ${cause}. Unpack it and upload the file.`);
    }
    // yauzl enforces an entry's declared size, but does not verify its CRC-32.
    checkUnpackedSize(entry.uncompressedSize);
    let checksum = 0;
    try {
      for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw asDamage(KIND, error);
    }
    if (checksum !== entry.crc32) throw damaged(KIND, `${quote(name)} fails its checksum`);
  }

  close(): void {
    this.zip.close();
  }
}

export async function withZip<Result>(
  path: string,
  use: (zip: ZipArchive) => Result | Promise<Result>,
): Promise<Result> {
  const zip = await ZipArchive.open(path);
  try {
    return await use(zip);
  } finally {
    zip.close();
  }
}
