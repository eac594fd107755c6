import { useTableFiles } from '../../../test/support/table-files.js';
import { withDatabase } from './database.js';
import { queryTable } from './sql/select.js';

const { resources, tableOf } = useTableFiles();

test.each([
  [undefined, '1.0 GiB'],
  [512, '256.0 MiB'],
  [8192, '4.0 GiB'],
])('a process limit of %s MB gives DuckDB %s', async (memoryMegabytes, expected) => {
  const setting = await withDatabase({ ...resources(), memoryMegabytes }, (connection) =>
    connection.runAndReadAll("SELECT current_setting('memory_limit')"),
  );
  expect(setting.value(0, 0)).toBe(expected);
});

test('a query is held to the limit', async () => {
  const request = { table: await tableOf('x\n1\n'), sql: 'SELECT len(list(range)) FROM range(3000000)' };
  await expect(queryTable({ ...request, ...resources(), memoryMegabytes: 32 })).rejects.toMatchObject({
    code: 'memory_limit',
  });
  expect((await queryTable({ ...request, ...resources() })).rows).toEqual([[3_000_000]]);
});
