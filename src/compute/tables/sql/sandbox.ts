import type { DuckDBConnection } from '@duckdb/node-api';
import { EARTH_RADIUS_KM } from '../../ml/data/geography.js';
import { sqlString, withDatabase } from '../database.js';
import { TableError } from '../errors.js';
import { namedColumns, scanOf, sqlName, type TableFile } from '../table-file.js';

const MAX_SPILL = '20GB';
const MAX_MESSAGE_LENGTH = 600;

/** `least` ignores NULL, so `haversine` needs the CASE to return NULL for a missing coordinate. */
const MACROS = `
  CREATE MACRO haversine(lat1, lon1, lat2, lon2) AS CASE WHEN lat1 + lon1 + lat2 + lon2 IS NOT NULL THEN
    2 * ${EARTH_RADIUS_KM} * asin(sqrt(least(1, sin(radians(lat2 - lat1) / 2) ^ 2
      + cos(radians(lat1)) * cos(radians(lat2)) * sin(radians(lon2 - lon1) / 2) ^ 2))) END;
  CREATE MACRO dayofweek(moment) AS date_part('dow', moment) + 1`;

export interface Resources {
  threads: number;
  /** An empty folder for DuckDB's spill files. */
  spillDir: string;
  /** The memory limit of the whole process. DuckDB gets half of it. */
  memoryMegabytes?: number;
}

export interface SandboxRequest extends Resources {
  /** Each input becomes a view with the user's column names. */
  inputs: [alias: string, table: TableFile][];
  outputPath?: string;
}

/** Runs `work` on a DuckDB database whose settings are locked, and which can access only its input and output files. */
export function withSandbox<Result>(
  { inputs, outputPath, ...resources }: SandboxRequest,
  work: (connection: DuckDBConnection) => Promise<Result>,
): Promise<Result> {
  return withDatabase(resources, async (connection) => {
    const paths = [...inputs.map(([, { path }]) => path), ...(outputPath ? [outputPath] : [])];
    await connection.run(`
      SET TimeZone = 'UTC';
      SET max_temp_directory_size = '${MAX_SPILL}';
      SET allowed_paths = [${paths.map(sqlString).join(', ')}];
      SET enable_external_access = false;
      SET lock_configuration = true;
      ${MACROS}`);
    for (const [alias, { path, columns }] of inputs) {
      await connection.run(`CREATE VIEW ${sqlName(alias)} AS SELECT ${namedColumns(columns)} FROM ${scanOf(path)}`);
    }
    return work(connection);
  });
}

/**
 * Runs a statement that embeds a user's checked SQL. Failures become user errors, except for I/O and internal errors.
 */
export async function runUsersSql(connection: DuckDBConnection, statement: string): Promise<void> {
  try {
    await connection.run(statement);
  } catch (error) {
    const message = (error as Error).message.replace(/^Failed to \w+ statements?: /, '');
    if (/^(IO|INTERNAL|FATAL) Error/.test(message)) throw error;
    if (message.startsWith('Out of Memory')) {
      throw new TableError('memory_limit', 'The query needs more memory than its limit. Filter or aggregate earlier.');
    }
    // The excerpt after LINE is dropped, because it quotes our wrapping statement and not the user's SQL.
    throw new TableError(
      'invalid_sql',
      message.split('\n\nLINE ')[0].replaceAll('\n', ' ').slice(0, MAX_MESSAGE_LENGTH),
    );
  }
}
