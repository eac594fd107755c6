import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';

export interface DatabaseLimits {
  threads: number;
  /** The folder for DuckDB's spill files. DuckDB's memory is capped only when this is set. */
  spillDir?: string;
  /** The memory limit of the whole process. DuckDB gets half of it. */
  memoryMegabytes?: number;
}

const DEFAULT_MEMORY_MEGABYTES = 2048;

/** Returns a share of the process's memory limit, formatted for DuckDB's `memory_limit` setting. */
export function memoryLimit({ memoryMegabytes = DEFAULT_MEMORY_MEGABYTES }: DatabaseLimits, share = 0.5): string {
  return `${Math.ceil(memoryMegabytes * share)}MiB`;
}

/**
 * Runs `work` on a private in-memory DuckDB database that never installs or loads an extension. `connect` opens another
 * connection to it.
 */
export async function withDatabase<Result>(
  limits: DatabaseLimits,
  work: (connection: DuckDBConnection, connect: () => Promise<DuckDBConnection>) => Promise<Result>,
): Promise<Result> {
  const { threads, spillDir } = limits;
  const instance = await DuckDBInstance.create(':memory:', {
    threads: String(threads),
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    temp_directory: spillDir ?? '',
    ...(spillDir && { memory_limit: memoryLimit(limits) }),
  });
  const connections: DuckDBConnection[] = [];
  const connect = async (): Promise<DuckDBConnection> => connections[connections.push(await instance.connect()) - 1];
  try {
    return await work(await connect(), connect);
  } finally {
    for (const connection of connections) connection.closeSync();
    instance.closeSync();
  }
}

export function sqlString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
