import { mkdir, mkdtemp, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { TableSummary } from '../table-schema.js';
import { fileSource } from './records/byte-source.js';
import { type Converted, convertTable, type Destination } from './conversion/convert.js';
import { decodeText } from './records/decode.js';
import { openDelimited } from './formats/delimited.js';
import { jsonShape, openJson } from './formats/json.js';
import { ingestParquet } from './formats/parquet.js';
import { unpack, type Unpacked } from './formats/unpack.js';
import { openXlsx } from './formats/xlsx/xlsx.js';
import type { ReadOptions } from './records/read-options.js';
import type { TableSource } from './records/table-source.js';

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

async function openText(path: string, folder: string, options: ReadOptions): Promise<TableSource> {
  const text = decodeText(fileSource(path), options.encoding);
  const shape = jsonShape(text.source);
  return shape ? openJson(text, shape, folder, options) : openDelimited(text, (await stat(path)).size, options);
}

async function convert({ path, kind }: Unpacked, destination: Destination, options: ReadOptions): Promise<Converted> {
  if (kind === 'parquet') return ingestParquet(path, destination, options);
  const open = kind === 'xlsx' ? openXlsx : openText;
  return convertTable(await open(path, destination.folder, options), destination, options);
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
