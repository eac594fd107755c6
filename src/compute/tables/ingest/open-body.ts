import { join } from 'node:path';
import { limits, setLimits, theLimit } from '../../../shared/limits.js';
import { TableError } from '../errors.js';
import { openFiles } from './files/combine.js';
import { type SentFile, unpack } from './files/unpack.js';
import { type BodyHints, type ExpectedRows, type ParsedRows, readTable } from './parse-rows.js';

/** A body may unpack to this many times MAX_BODY_MB, which leaves room for a workbook's XML and for unused columns. */
const UNPACKED_BODIES = 16;

export interface BodyRequest extends BodyHints {
  sourcePath: string;
  /** The files that the source holds end to end, if it is not one file. */
  files?: SentFile[];
  /** A folder for temporary files, which the caller deletes. */
  folder: string;
  expected: ExpectedRows;
  threads: number;
  memoryMegabytes?: number;
}

function tooLarge(): TableError {
  const advice = 'Upload it as a dataset, and submit a job of type score.';
  return new TableError('body_too_large', `Unpacked, the body is over ${theLimit('MAX_BODY_MB')}. ${advice}`, 413);
}

async function read(request: BodyRequest): Promise<ParsedRows> {
  const { sourcePath, files, folder, expected, options, charset, threads, memoryMegabytes } = request;
  const unpacked = await unpack(sourcePath, folder, files);
  const database = { threads, memoryMegabytes, spillDir: join(folder, 'database') };
  // Several files settle their headers among themselves, as in an upload.
  const model = unpacked.files.length === 1 ? expected : undefined;
  const table = await openFiles(unpacked, { folder, limits: database, options, charset, model });
  let characters = 0;
  return readTable(table, expected, options, (row) => {
    for (const cell of row) characters += typeof cell === 'string' ? cell.length : 1;
    if (characters > limits.MAX_BODY_MB * 2 ** 20) throw tooLarge();
  });
}

/**
 * Reads a prediction's body in any format of an upload, and returns its `ParsedRows` as JSON, which other threads can
 * pass on without parsing it. It changes the process's limits while it runs, so it is for runners alone.
 */
export async function openBody(request: BodyRequest): Promise<Uint8Array> {
  const usual = { ...limits };
  const megabytes = UNPACKED_BODIES * usual.MAX_BODY_MB;
  setLimits({ ...usual, MAX_UNPACKED_MB: Math.min(usual.MAX_UNPACKED_MB, megabytes) });
  try {
    return Buffer.from(JSON.stringify(await read(request)));
  } catch (error) {
    const isOverLimit = error instanceof TableError && error.code === 'file_too_large';
    throw isOverLimit && megabytes < usual.MAX_UNPACKED_MB ? tooLarge() : error;
  } finally {
    setLimits(usual);
  }
}
