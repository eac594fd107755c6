import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';

export interface DatabaseLimits {
  threads: number;
  /** With a folder to spill to, DuckDB's memory is capped. */
  spillDir?: string;
}

const MEMORY_LIMIT = '1GiB';

/** Runs `work` on a private in-memory database that never fetches or loads an extension. */
export async function withDatabase<Result>(
  { threads, spillDir }: DatabaseLimits,
  work: (connection: DuckDBConnection) => Promise<Result>,
): Promise<Result> {
  const instance = await DuckDBInstance.create(':memory:', {
    threads: String(threads),
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    temp_directory: spillDir ?? '',
    ...(spillDir && { memory_limit: MEMORY_LIMIT }),
  });
  const connection = await instance.connect();
  try {
    return await work(connection);
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

export function sqlString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
