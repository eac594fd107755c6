import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { TableSummary } from '../table-schema.js';
import { type Converted, convertTable, type Destination } from './conversion/convert.js';
import { ingestParquet } from './formats/parquet.js';
import { openFiles } from './files/combine.js';
import { mergeParquet } from './files/merge-parquet.js';
import { type SentFile, unpack, type Unpacked } from './files/unpack.js';
import type { Opening } from './formats/formats.js';
import type { ReadOptions } from './records/read-options.js';

export interface IngestRequest {
  sourcePath: string;
  /** The files that the source holds end to end, if it is not one file. */
  files?: SentFile[];
  /** The charset of the request's content type. */
  charset?: string;
  parquetPath: string;
  /** A folder for temporary files, which are deleted when the ingest ends. */
  scratchDir: string;
  options: ReadOptions;
  threads: number;
  /** The memory limit of the whole process. DuckDB gets half of it. */
  memoryMegabytes?: number;
}

async function convert(unpacked: Unpacked, destination: Destination, opening: Opening): Promise<Converted> {
  const { options } = opening;
  const merged = await mergeParquet(unpacked, opening);
  if (merged) {
    const { dialect, warnings, ...table } = await ingestParquet(merged.path, destination, options);
    const files = merged.files > 1 && { files: merged.files };
    return { ...table, dialect: { ...dialect, ...files }, warnings: [...merged.warnings, ...warnings] };
  }
  // Parquet has real nulls, so words such as NA are values by default.
  const nulls = unpacked.files.every(({ format }) => format === 'parquet') && { nullValues: [] };
  return convertTable(await openFiles(unpacked, opening), destination, { ...nulls, ...options });
}

/**
 * Converts an upload of any supported format to typed Parquet, with columns named by `storedName`. Throws `TableError`.
 */
export async function ingestFile(request: IngestRequest): Promise<TableSummary> {
  const { sourcePath, files, charset, parquetPath, scratchDir, options, threads, memoryMegabytes } = request;
  await mkdir(scratchDir, { recursive: true });
  const folder = await mkdtemp(join(scratchDir, 'spill-'));
  try {
    const unpacked = await unpack(sourcePath, folder, files);
    const limits = { threads, memoryMegabytes, spillDir: join(folder, 'database') };
    const table = await convert(unpacked, { parquetPath, folder, limits }, { folder, limits, options, charset });
    return { ...table, dialect: { ...table.dialect, compression: unpacked.files[0].compression } };
  } catch (error) {
    await rm(parquetPath, { force: true });
    throw error;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
