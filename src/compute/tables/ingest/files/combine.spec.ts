import { gzipSync } from 'node:zlib';
import { parquet, xlsx, zip } from '../../../../../test/support/table-formats.js';
import { expectRefusal, range, read, seconds } from '../../../../../test/support/table-reading.js';
import { limits, setLimits } from '../../../../shared/limits.js';

const byName = ({ names, values }) => Object.fromEntries(names.map((name, at) => [name, values[at]]));
const part = (number, type = 'csv') => `part-0000${number}-3f2a9c1e-5b7d-4e8f-9a0b-1c2d3e4f5a6b-c000.${type}`;
const MARKERS = { _SUCCESS: '', '._SUCCESS.crc': 'crc\0', _committed_17: '{"added":[]}', [`.${part(0)}.crc`]: 'crc\0' };
const inFolder = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`out/${name}`, text]));
const TABLE = { n: [1, 2, 3.5], word: ['x', 'y', 'z'] };

describe("Spark's output", () => {
  it.each([
    ['csv', () => ['n,word\n1,x\n2,y\n', 'n,word\n', '', 'n,word\n3.5,z\n']],
    ['csv.gz', () => ['n,word\n1,x\n2,y\n', '', 'n,word\n3.5,z\n'].map((text) => gzipSync(text))],
    ['json', () => ['{"n":1,"word":"x"}\n{"n":2,"word":"y"}\n', '', '{"word":"z","n":3.5}\n']],
    [
      'snappy.parquet',
      async () => [
        await parquet("FROM (VALUES (1::DOUBLE, 'x'), (2, 'y')) t(n, word)"),
        await parquet("SELECT 0::DOUBLE n, '' word LIMIT 0"),
        await parquet("SELECT 3.5::DOUBLE n, 'z' word"),
      ],
    ],
  ])('as %s is one table', async (type, make) => {
    const files = { ...MARKERS, ...Object.fromEntries((await make()).map((content, at) => [part(at, type), content])) };
    for (const archive of [files, inFolder(files)]) {
      const table = await read(zip(archive));
      expect(byName(table)).toEqual(TABLE);
      expect(table).toMatchObject({ codes: ['files_combined'], dialect: { files: 2 } });
    }
  });

  it('of one part is read as that file', async () => {
    const table = await read(zip({ ...MARKERS, [part(0)]: 'n\n1\n' }));
    expect([table.values, table.codes, table.dialect.files]).toEqual([[[1]], [], undefined]);
  });

  it.each([
    [['1,x\n2,y\n', '3,z\n'], 3],
    [['1,x\n2,y\n', 'unknown,z\n3,x\n4,y\n'], 5],
    [['north,yes\nsouth,no\n', 'east,no\n', 'west,yes\nnorth,no\n'], 5],
  ])('without headers loses no row (%#)', async (texts, rowCount) => {
    const table = await read(zip(Object.fromEntries(texts.map((text, at) => [part(at), text]))));
    expect(table).toMatchObject({ names: ['column1', 'column2'], rowCount });
  });

  it('keeps a row that looks like a total', async () => {
    const text = 'kind,n\na,10\nb,25\nc,7\nTotal,42\n';
    expect((await read(zip({ [part(0)]: text, [part(1)]: text }))).rowCount).toBe(8);
    expect((await read(zip({ 'may.csv': text, 'june.csv': text }))).rowCount).toBe(6);
  });

  it('keeps a header of words above words', async () => {
    const table = await read(zip({ [part(0)]: 'site,ok\nnorth,yes\n', [part(1)]: 'site,ok\nsouth,no\n' }));
    expect(byName(table)).toEqual({ site: ['north', 'south'], ok: ['yes', 'no'] });
  });

  it.each([
    ['CSV', (n) => `n\n${n}\n`],
    ['Parquet', (n) => parquet(`SELECT ${n} n`)],
  ])('in %s gets columns from partition folders', async (_, make) => {
    const table = await read(
      zip({
        [`out/month=10/day=2024-10-01/city=__HIVE_DEFAULT_PARTITION__/${part(0)}`]: await make(2),
        [`out/month=9/day=2024-09-01/city=S%C3%A3o Paulo%2FSP/${part(0)}`]: await make(1),
      }),
    );
    const day = [seconds('2024-09-01'), seconds('2024-10-01')];
    expect(byName(table)).toEqual({ n: [1, 2], month: [9, 10], day, city: ['São Paulo/SP', ''] });
    expect(table.types).toEqual(['integer', 'integer', 'date', 'category']);
  });
});

it('keeps the natural order, over many buffers', async () => {
  const file = (n) => `n,pad\n${`${n},${'x'.repeat(500)}\n`.repeat(2500)}`;
  const { values } = await read(zip({ 'k=b/10.csv': file(10), 'k=b/9.csv': file(9) }, 1));
  expect(values[0]).toEqual(range(5000, (row) => (row < 2500 ? 9 : 10)));
  expect(new Set(values[2])).toEqual(new Set(['b']));
});

it('matches columns by name, across formats', async () => {
  const sheet = xlsx([
    ['Word', 'n'],
    ['y', 2],
  ]);
  const files = { 'a.csv': 'n;word\n1;x\n', 'b.xlsx': sheet, 'c.parquet': await parquet("SELECT 3.5 n, 'z' word") };
  expect(byName(await read(zip(files)))).toEqual(TABLE);
});

it('keeps the types of Parquet files whose schemas differ', async () => {
  const files = { a: await parquet("SELECT 1 n, '7' code"), b: await parquet("SELECT 'NA' code, 2.5 n, true ok") };
  const table = await read(zip(files));
  expect(byName(table)).toEqual({ n: [1, 2.5], code: ['7', 'NA'], ok: [NaN, 1] });
  expect(table.messages.columns_differ).toMatch(/^In "a": There is no column "ok"/);
});

it("gives the first piece's header to pieces without one", async () => {
  const table = await read(zip({ xaa: 'n,word\n1,x\n', xab: '2,y\n3.5,z\n' }));
  expect(byName(table)).toEqual(TABLE);
  expect(table.messages.no_header).toMatch(/In "xab".*those of "xaa"/);
});

it('leaves out and names what describes the data', async () => {
  const notes = { 'README.md': '# Data', 'about.txt': 'Counts, by day\nof words\n', 'meta.json': '{"title":"x"}' };
  const table = await read(zip({ ...notes, 'a.csv': 'n,word\n1,x\n2,y\n', 'b.txt': 'n,word\n3.5,z\n' }));
  expect(byName(table)).toEqual(TABLE);
  expect(table.messages.files_combined).toMatch(/Left out.*"README.md", "about.txt", "meta.json"/);
});

it('takes a table whose name starts like a document or a marker', async () => {
  expect((await read(zip({ 'licenses.csv': 'n\n1\n', '_more.csv': 'n\n2\n' }))).rowCount).toBe(2);
});

it('names the file beside the line', async () => {
  const good = `n,m\n${'1,2\n'.repeat(30)}`;
  const { messages } = await read(zip({ 'a.csv': good, 'b.csv': 'n,m\n1,2\n,\noops,3\n4,5\n' }));
  expect(messages.stray_values).toMatch(/line 4 of "b.csv"/);
  expect(messages.blank_rows_skipped).toMatch(/^In "b.csv".*line 3/);
  await expectRefusal('ragged_row', zip({ 'a.csv': good, 'b.csv': `${good}1,2,3\n1,2\n` }), {}, /^In "b.csv": Line 32/);
  const whole = await parquet('SELECT 1 n');
  await expectRefusal('corrupt_file', zip({ a: whole, b: whole.subarray(0, -9) }), {}, /^In "b"/);
});

it.each([
  ['files_differ', 'id,price\n1,2\n', 'id,name\n1,x\n', /"a.csv" has "id", "price", but "b.csv" has "id", "name"/],
  ['files_differ', '1,2\n3,4\n', '1,2,3\n4,5,6\n', /do not form one table/],
  ['files_differ', 'id,rate\n1,12%\n', 'id,rate\n2,0.12\n', /"rate" holds percentages/],
  ['ambiguous_number', 'id,x\n1,"1,234"\n', 'id;x\n2;2,5\n', /"1,234" on line 2 of "a.csv"/],
  ['ambiguous_date', 'id,d\n1,01/02/2024\n', 'id;d\n2;13/02/2024\n', /line 2 of "a.csv"/],
  ['no_rows', 'id,x\n', '', /None of the files/],
])('refuses with %s (%#)', async (code, a, b, message) => {
  await expectRefusal(code, zip({ 'a.csv': a, 'b.csv': b }), {}, message);
});

it('lets one file settle the dates of another in the same dialect', async () => {
  const { values } = await read(zip({ 'a.csv': 'id,d\n1,01/02/2024\n', 'b.csv': 'id,d\n2,13/02/2024\n' }));
  expect(values[1]).toEqual([seconds('2024-02-01'), seconds('2024-02-13')]);
});

it('limits the unpacked size of all the files together', async () => {
  const before = { ...limits };
  setLimits({ ...limits, MAX_UNPACKED_MB: 1 });
  const file = `n\n${'1\n'.repeat(300_000)}`;
  await expectRefusal('file_too_large', zip({ a: file, b: file }), {}, /1 MB/).finally(() => setLimits(before));
});
