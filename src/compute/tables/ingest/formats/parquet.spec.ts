import { fixture, parquet } from '../../../../../test/support/table-formats.js';
import { expectRefusal, read, seconds } from '../../../../../test/support/table-reading.js';

const QUERY = `FROM (VALUES
  (9223372036854775807, 1.234::DOUBLE, 'NA', '01/02/2020', TIMESTAMP '2020-01-31 10:00:00.5', {'k': [1]}, true),
  (9223372036854775806, -200, e'a\\t"b"', NULL, NULL, NULL, NULL)) t(id, x, code, day, seen, more, ok)`;
const untouched = {
  code: ['NA', 'a\t"b"'],
  seen: [seconds('2020-01-31T10:00:00.5Z'), NaN],
  more: ['{"k":[1]}', ''],
  ok: [1, NaN],
};
const byName = ({ names, values }) => Object.fromEntries(names.map((name, at) => [name, values[at]]));

it("keeps the file's own types", async () => {
  const table = await read(await parquet(QUERY));
  expect(table.types).toEqual(['integer', 'number', 'category', 'category', 'timestamp', 'category', 'boolean']);
  expect(byName(table)).toMatchObject({ ...untouched, x: [1.234, -200] });
  expect(table.dialect).toMatchObject({ format: 'parquet', compression: null, encoding: null, decimal: null });
});

it('applies types and nullValues, and leaves other values as they are', async () => {
  const table = await read(await parquet(QUERY), {
    types: 'id:category,day:date',
    dateFormat: 'dmy',
    nullValues: '-200',
  });
  const id = ['9223372036854775807', '9223372036854775806'];
  expect(byName(table)).toEqual({ ...untouched, id, x: [1.234, NaN], day: [seconds('2020-02-01'), NaN] });
});

it('renames columns, and warns as for text', async () => {
  const table = await read(await parquet("FROM (VALUES (43831, 'Yes'), (43832, 'yes'))"), { columns: 'date,Date' });
  expect(table).toMatchObject({ names: ['date', 'Date'], codes: ['serial_dates', 'similar_categories'] });
});

it('refuses damaged and empty files, and options that cannot apply', async () => {
  const file = await parquet(QUERY);
  await expectRefusal('corrupt_file', file.subarray(0, -20), {}, /Parquet file is damaged[^/]*$/);
  await expectRefusal('corrupt_file', Buffer.from(file).fill(0xff, 8, 120), {}, /Parquet file is damaged/);
  await expectRefusal('no_rows', await parquet(`${QUERY} LIMIT 0`), {}, /no rows/);
  await expectRefusal('bad_option', file, { skipRows: '1' }, /skipRows/);
  await expectRefusal('bad_option', file, { dateFormat: 'dmy' }, /unless types/);
});

it('reads BYTE_STREAM_SPLIT on every type as it reads the plain encoding', async () => {
  expect(await read(fixture('split.parquet'))).toEqual(await read(fixture('plain.parquet')));
});

it('reads the old LZ4 codec', async () => {
  expect(byName(await read(fixture('lz4.parquet')))).toMatchObject({ shop: ['a', 'b'], units: [3, 4] });
});

it('does not call a valid file damaged if it cannot read it', async () => {
  await expectRefusal('unsupported_format', fixture('split-binary.parquet'), {}, /BLOB column "raw".*Snappy/);
});
