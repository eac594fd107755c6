import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readRows } from '../../src/compute/tables/rows.js';
import { ingestFile } from '../../src/compute/tables/ingest/ingest.js';
import { readOptionsSchema } from '../../src/compute/tables/ingest/records/read-options.js';

/** Stored tables in a folder that is removed after the calling file's tests. */
export function useTableFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'fitserve-test-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let count = 0;
  const newPath = () => join(folder, `file-${count++}`);
  const resources = () => ({ threads: 2, spillDir: newPath() });

  async function tableOf(content, query = {}) {
    const [sourcePath, path] = [newPath(), newPath()];
    writeFileSync(sourcePath, content);
    const options = readOptionsSchema.parse(query);
    return {
      datasetId: path,
      path,
      ...(await ingestFile({ sourcePath, parquetPath: path, scratchDir: folder, options, threads: 1 })),
    };
  }

  const rowsOf = async (table) => (await readRows({ table, offset: 0, limit: 100_000 })).rows;

  /** Runs a task that writes a table, and adds its rows to what it returns. */
  async function made(task, input) {
    const outputPath = newPath();
    const table = { ...(await task({ ...input, outputPath, ...resources() })), path: outputPath };
    return { ...table, rows: await rowsOf(table) };
  }

  return { newPath, resources, tableOf, rowsOf, made };
}
