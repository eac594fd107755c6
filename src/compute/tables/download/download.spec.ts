import { readFileSync } from 'node:fs';
import { useTableFiles } from '../../../../test/support/table-files.js';
import { cleanSpecSchema } from '../clean/clean-spec.js';
import { cleanTable } from '../clean/clean.js';
import { writeDownload } from './download.js';

const { newPath, resources, tableOf, rowsOf, made } = useTableFiles();

async function download(table, format = 'csv', raw = false) {
  const outputPath = newPath();
  await writeDownload({ table, format, raw, outputPath, ...resources() });
  return readFileSync(outputPath);
}

const FORMULAS = '=total,n\n=1+1,-1\n@SUM(A1),-2\n+cmd,-3\n-2+3,-4\n-5,-5\na=b,-6\n';

test('text that a spreadsheet would run stays text', async () => {
  const csv = String(await download(await tableOf(FORMULAS)));
  expect(csv).toBe("'=total,n\n'=1+1,-1\n'@SUM(A1),-2\n'+cmd,-3\n'-2+3,-4\n-5,-5\na=b,-6\n");
});

test('raw output leaves it as it is', async () => {
  expect(String(await download(await tableOf(FORMULAS), 'csv', true))).toBe(FORMULAS);
});

const MIXED = `"a,""b""",zip,id,ratio,on,day,at
"two
lines",007,9007199254740993,0.30000000000000004,true,2020-01-31,2020-01-31 13:05:00.25
,010,,1e-7,,,
é小,,-1,,false,1969-12-31,1969-12-31 00:00:00
`;

test.each([
  ['csv', MIXED],
  ['parquet', MIXED],
  ['csv', 'Size,size\n1,2\n'],
  ['csv', 'alone\n1\n""\n3\n'],
])('a %s download uploads as the same table (%#)', async (format, content) => {
  const table = await tableOf(content);
  const again = await tableOf(await download(table, format));
  const shape = ({ columns }) => columns.map(({ name, type, missing }) => [name, type, missing]);
  expect(shape(again)).toEqual(shape(table));
  expect(await rowsOf(again)).toEqual(await rowsOf(table));
});

test('a table without rows is its header', async () => {
  const empty = await made(cleanTable, {
    table: await tableOf('a,b\n1,2\n'),
    spec: cleanSpecSchema.parse({ where: 'false' }),
  });
  expect(String(await download(empty))).toBe('a,b\n');
});

test('a large table keeps its order', async () => {
  const csv = `${['n,m', ...Array.from({ length: 300_000 }, (_, n) => `${n},${n % 7}`)].join('\n')}\n`;
  expect(String(await download(await tableOf(csv))) === csv).toBe(true);
});
