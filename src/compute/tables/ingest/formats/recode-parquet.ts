import type { DuckDBConnection } from '@duckdb/node-api';
import type { FileMetaData, ParquetParsers } from 'hyparquet';
import { quote } from '../../../../shared/messages.js';
import { sqlString } from '../../database.js';
import { TableError } from '../../errors.js';
import { scanOf } from '../../table-file.js';
import { MAX_RECORD_BYTES } from '../records/record-scanner.js';
import { type ScratchFile, writeScratchFile } from './scratch-file.js';

/** The library holds a whole row group as JavaScript values. */
const MAX_GROUP_VALUES = 30_000_000;
/** Matches the DuckDB types that the library does not give exactly. */
const INEXACT_TYPE = /\b(BLOB|TIME|TIME_NS|INTERVAL|GEOMETRY|VARIANT)( WITH TIME ZONE)?($|[,)[])/;

function unreadable(cause: string): TableError {
  const advice = 'Write it again with Snappy or Zstandard compression and the default encodings';
  return new TableError('unsupported_format', `The Parquet file uses a rare codec or encoding, ${cause}. ${advice}.`);
}

function timestamp(microseconds: bigint): string {
  const rest = ((microseconds % 1000n) + 1000n) % 1000n;
  return new Date(Number((microseconds - rest) / 1000n))
    .toISOString()
    .replace('Z', `${String(rest).padStart(3, '0')}Z`);
}

/** The library's own parsers would drop microseconds. */
const PARSERS: Partial<ParquetParsers> = {
  timestampFromMicroseconds: timestamp,
  timestampFromNanoseconds: (nanoseconds) => timestamp(nanoseconds / 1000n),
};

/** JSON has no NaN and no 64-bit integers, but DuckDB casts them from strings. */
const exactly = (_: string, value: unknown) =>
  typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)) ? String(value) : value;

function checkSupported({ row_groups: groups }: FileMetaData): void {
  if (groups.some(({ columns }) => columns.some(({ meta_data: chunk }) => chunk?.codec === 'LZO'))) {
    throw unreadable('LZO, which cannot be read');
  }
  const sizes = groups.map(({ columns }) =>
    columns.reduce((sum, { meta_data: chunk }) => sum + Number(chunk?.num_values), 0),
  );
  if (sizes.some((size) => size > MAX_GROUP_VALUES)) throw unreadable('which cannot be read in row groups this large');
}

/** Writes each row as a JSON object whose keys are the columns' positions. */
async function writeRows(path: string, columns: string[][], out: ScratchFile): Promise<void> {
  const { asyncBufferFromFile, parquetMetadataAsync, parquetRead } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  checkSupported(metadata);
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    let rows: unknown[][] = [];
    const onComplete = (read: unknown[][]) => void (rows = read);
    await parquetRead({ file, metadata, compressors, parsers: PARSERS, rowStart, rowEnd, onComplete });
    for (const [at, [name, type]] of columns.entries()) {
      // The library gives decimals as doubles, which is how they are stored unless they are long whole numbers.
      if (!type.startsWith('DECIMAL') || rows.every((row) => Math.abs(Number(row[at])) <= Number.MAX_SAFE_INTEGER))
        continue;
      throw unreadable(`with which the long decimals in ${quote(name)} cannot be read`);
    }
    for (const row of rows) out.writeText(`${JSON.stringify({ ...row }, exactly)}\n`);
    rowStart = rowEnd;
  }
}

/**
 * Rewrites a Parquet file whose pages DuckDB cannot decode. hyparquet decodes the values, and DuckDB gives them the types
 * that it reads from the file's schema, so the result is that of any other Parquet file.
 */
export async function recodeParquet(connection: DuckDBConnection, path: string, to: string): Promise<void> {
  const columns = (await connection.runAndReadAll(`DESCRIBE FROM ${scanOf(path)}`)).getRowsJS() as string[][];
  const inexact = columns.find(([, type]) => INEXACT_TYPE.test(type));
  if (inexact) throw unreadable(`with which the ${inexact[1]} column ${quote(inexact[0])} cannot be read`);
  const rowsPath = `${to}.jsonl`;
  await writeScratchFile(rowsPath, (file) => writeRows(path, columns, file));
  const types = columns.map(([, type], at) => `'${at}': ${sqlString(type)}`).join(', ');
  const format = `format = 'newline_delimited', maximum_object_size = ${MAX_RECORD_BYTES}, hive_partitioning = false`;
  await connection.run(
    `COPY (FROM read_json(${sqlString(rowsPath)}, columns = {${types}}, ${format})) TO ${sqlString(to)} (FORMAT parquet)`,
  );
}
