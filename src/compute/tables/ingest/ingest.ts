import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { TableSummary } from '../table-schema.js';
import { type Converted, convertTable, type Destination } from './conversion/convert.js';
import { ingestParquet } from './formats/parquet.js';
import { unpack, type Unpacked } from './files/unpack.js';
import { openTable } from './formats/formats.js';
import type { ReadOptions } from './records/read-options.js';

export interface IngestRequest {
  sourcePath: string;
  parquetPath: string;
  /** A folder for temporary files, which are deleted when the ingest ends. */
  scratchDir: string;
  options: ReadOptions;
  threads: number;
  /** The memory limit of the whole process. DuckDB gets half of it. */
  memoryMegabytes?: number;
}

async function convert(file: Unpacked, destination: Destination, options: ReadOptions): Promise<Converted> {
  if (file.format === 'parquet') return ingestParquet(file.path, destination, options);
  return convertTable(await openTable(file, { ...destination, options }), destination, options);
}

/**
 * Converts a file of any supported format to typed Parquet, with columns named by `storedName`. Throws `TableError`.
 */
export async function ingestFile(request: IngestRequest): Promise<TableSummary> {
  const { sourcePath, parquetPath, scratchDir, options, threads, memoryMegabytes } = request;
  await mkdir(scratchDir, { recursive: true });
  const folder = await mkdtemp(join(scratchDir, 'spill-'));
  try {
    const file = await unpack(sourcePath, folder);
    const limits = { threads, memoryMegabytes, spillDir: join(folder, 'database') };
    const table = await convert(file, { parquetPath, folder, limits }, options);
    return { ...table, dialect: { ...table.dialect, compression: file.compression } };
  } catch (error) {
    await rm(parquetPath, { force: true });
    throw error;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
