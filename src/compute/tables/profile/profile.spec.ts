import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Frame } from '../../ml/data/frame.js';
import { screenFeatures } from '../../ml/spec/screening.js';
import { sqlString, withDatabase } from '../database.js';
import { loadColumns } from '../load-columns.js';
import { storedName } from '../table-schema.js';
import { profileSchema } from './profile-schema.js';
import { profileTable } from './profile.js';

const folder = mkdtempSync(join(tmpdir(), "profile's-"));
afterAll(() => rmSync(folder, { recursive: true }));

const SQL_TYPES = { integer: 'BIGINT', number: 'DOUBLE', category: 'VARCHAR', text: 'VARCHAR' };

/**
 * `table` maps each column name to its type and to SQL for its value in row `i`. The schema parse rejects NaN and
 * Infinity.
 */
async function profile(rowCount, table, options = {}) {
  const path = join(folder, 'table.parquet');
  const entries = Object.entries(table);
  const values = entries.map(([, [type, sql]], index) => `(${sql})::${SQL_TYPES[type] ?? type} ${storedName(index)}`);
  await withDatabase({ threads: 1 }, (connection) =>
    connection.run(`COPY (SELECT ${values.join()} FROM range(${rowCount}) t(i)) TO ${sqlString(path)}`),
  );
  const columns = entries.map(([name, [type]]) => ({ name, type }));
  const request = { path, columns, rowCount, chosen: Object.keys(table), threads: 2, spillDir: join(folder, 'spill') };
  return profileSchema.parse(await profileTable({ ...request, ...options }));
}

const listed = (values) =>
  `[${values.map((value) => (value === null ? 'NULL' : sqlString(String(value)))).join()}][i + 1]`;
const single = async (type, values) => (await profile(values.length, { x: [type, listed(values)] })).columns[0];
const near = (value) => expect.closeTo(value, 11);
const counts = ({ histogram }) => histogram.map(({ count }) => count);
const edges = ({ histogram }) => [histogram[0].from, ...histogram.map(({ to }) => to)];
const repeated = (length, column) => Object.fromEntries(Array.from({ length }, (_, index) => [`x${index}`, column]));

describe('figures from pandas', () => {
  const table = {
    x: ['number', 'CASE WHEN i % 7 = 0 THEN NULL WHEN i % 500 = 1 THEN 900 ELSE (i * 37 % 101) / 4 END'],
    y: ['integer', 'CASE WHEN i % 11 > 0 THEN i * 37 % 101 + i % 13 * 9 + i // 100 END'],
    z: ['integer', 'i % 17 + i // 1000'],
    flag: ['boolean', 'i % 3 = 0'],
    side: ['category', "CASE WHEN i % 2 = 1 THEN 'odd' END"],
  };
  let result;
  beforeAll(async () => (result = await profile(5000, table, { by: 'side' })));

  it('describes a column', () => {
    const [x] = result.columns;
    expect(x).toMatchObject({ count: 4285, missing: 715, distinct: 102, min: 0, max: 900, mode: 0.5 });
    expect(x).toMatchObject({ mean: near(14.158693115519252), stddev: near(39.00231426338055) });
    expect(x).toMatchObject({ q1: 6.25, median: 12.5, q3: 18.75, whiskers: { low: 0, high: 25, outliers: 8 } });
    expect(counts(x)).toEqual([4277, ...Array(16).fill(0), 8]);
  });

  it('describes groups in the same bins, the missing group last', () => {
    const [odd, missing] = result.groups;
    expect(result.groups).toMatchObject([
      { value: 'odd', rowCount: 2500 },
      { value: null, rowCount: 2500 },
    ]);
    expect(odd.columns[0]).toMatchObject({ count: 2143, q3: 19, stddev: near(54.62381740966822) });
    expect(edges(missing.columns[0])).toEqual(edges(result.columns[0]));
    expect([odd.columns[4].topValues, missing.columns[4].missing]).toEqual([[{ value: 'odd', count: 2500 }], 2500]);
  });

  it('correlates over the rows that a pair shares', () => {
    const { columns, matrix } = result.correlation;
    expect(columns).toEqual(['x', 'y', 'z', 'flag']);
    expect(matrix[0]).toEqual([1, 0.11231662439803546, -0.006624258525765995, 0.004400631820683278].map(near));
    expect(matrix[2]).toEqual([-0.006624258525765995, 0.08169334758202043, 1, -0.0003324072554393526].map(near));
  });

  it('gives the same figures on one thread, for chosen columns in their order', async () => {
    const { columns, groups } = await profile(5000, table, { threads: 1, chosen: ['side', 'x'] });
    expect([columns, groups]).toEqual([[result.columns[4], result.columns[0]], []]);
  });
});

describe('types', () => {
  it('keeps 64-bit integers exact', async () => {
    const { columns, correlation } = await profile(3, { id: ['integer', '9007199254740993 + i'], i: ['integer', 'i'] });
    expect(columns[0]).toMatchObject({ distinct: 3, stddev: 1, min: '9007199254740993', max: '9007199254740995' });
    expect(columns[0].topValues[1]).toEqual({ value: '9007199254740994', count: 1 });
    expect(correlation.matrix[0][1]).toEqual(near(1));
  });

  it('spells booleans, dates and timestamps', async () => {
    const flags = await single('boolean', [true, false, true, true, null]);
    expect(flags).toMatchObject({ min: false, max: true, mode: true, mean: 0.75, median: null, histogram: null });
    const dates = await single('date', ['2020-01-31', '2020-02-02', null]);
    expect(dates).toMatchObject({ min: '2020-01-31', median: '2020-02-01', mean: '2020-02-01', stddev: null });
    expect(counts(dates)).toEqual([1, 0, 1]);
    const times = await single('timestamp', ['2020-01-31 10:00:00', '2020-01-31 15:00:00']);
    expect(times).toMatchObject({ q1: '2020-01-31T11:15:00Z', histogram: { 0: { to: '2020-01-31T10:15:00Z' } } });
    const far = await single('timestamp', ['0001-01-01', '9999-12-31 23:59:59.999999']);
    expect(far.max).toBe('9999-12-31T23:59:59.999999Z');
  });

  it('shortens long texts after counting them, and breaks ties by value', async () => {
    const long = '😀'.repeat(100);
    const text = await single('text', [`${long}1`, `${long}2`, 'b', 'b', 'a', 'a', null]);
    expect(text).toMatchObject({ count: 6, missing: 1, distinct: 4, mode: 'a', min: null, histogram: null });
    expect(text.topValues.map(({ value }) => value)).toEqual(['a', 'b', `${long}…`, `${long}…`]);
  });

  it.each([
    ['boolean', ['false', 'true'], [false, true]],
    ['number', ['-0.0', '2.5'], [0, 2.5]],
    ['date', ['1969-12-31', '2020-01-31'], ['1969-12-31', '2020-01-31']],
    ['integer', ['1', '9007199254740993'], [1, '9007199254740993']],
  ])('groups by a column of type %s', async (type, [low, high], values) => {
    const { groups } = await profile(4, { g: [type, listed([high, null, low, high])] }, { by: 'g' });
    expect(groups.map(({ value }) => value)).toEqual([...values, null]);
    expect(groups.map(({ rowCount }) => rowCount)).toEqual([1, 2, 1]);
  });
});

describe('edge cases', () => {
  const everyType = { n: ['number', 'i'], b: ['boolean', 'true'], d: ['date', 'NULL'], t: ['text', 'NULL'] };

  it('profiles no rows, one row and empty columns', async () => {
    const none = await profile(0, everyType, { by: 't' });
    expect(none).toMatchObject({ groups: [], warnings: [], columns: Array(4).fill({ count: 0, mode: null }) });
    const one = await profile(1, everyType, { by: 't' });
    expect(one.columns[0]).toMatchObject({ mean: 0, stddev: null, q3: 0, histogram: [{ from: 0, to: 1, count: 1 }] });
    expect(one.columns[2]).toMatchObject({ missing: 1, min: null, whiskers: null, histogram: null, topValues: [] });
    expect(one.correlation.matrix.flat()).toEqual([null, null, null, null]);
    expect(one.groups).toEqual([{ value: null, rowCount: 1, columns: one.columns }]);
  });

  it('survives large offsets and extreme values', async () => {
    const { columns, correlation } = await profile(3, {
      offset: ['number', '1e15 + i'],
      huge: ['number', '(i - 1) * 1.7e308'],
      tiny: ['number', 'i * 1e-300'],
    });
    expect(columns.map(({ stddev }, index) => stddev / [1, 1.7e308, 1e-300][index])).toEqual([1, 1, 1].map(near));
    expect(correlation.matrix.flat()).toEqual(Array(9).fill(near(1)));
    expect(await single('number', [-1.7e308, 1.7e308])).toMatchObject({ mean: 0, median: 0, stddev: null });
    expect(await single('number', ['inf', 'nan', '-0.0', 0])).toMatchObject({ missing: 2, distinct: 1, min: 0 });
  });

  it('has no correlation where a column is constant in the shared rows', async () => {
    const table = { x: ['number', 'if(i % 3 = 0, 0.1, i)'], y: ['number', 'if(i % 3 = 0, i, NULL)'] };
    expect((await profile(5000, table)).correlation.matrix.flat()).toEqual([1, null, null, 1]);
    const fewMissing = { x: ['number', 'if(i % 9 = 0, i, 0.1)'], y: ['number', 'if(i % 9 > 0, i, NULL)'] };
    expect((await profile(5000, fewMissing)).correlation.matrix.flat()).toEqual([1, null, null, 1]);
  });

  it('makes tidy bins', async () => {
    const shares = await single('number', [0.1, 0.3, 2]);
    expect(edges(shares)).toEqual(Array.from({ length: 20 }, (_, index) => (index + 1) / 10));
    expect(counts(shares)).toEqual([1, 0, 1, ...Array(15).fill(0), 1]);
    expect(edges(await single('integer', [-1, 1]))).toEqual([-1, 0, 1, 2]);
  });
});

describe('warnings and limits', () => {
  it('warns once for each kind', async () => {
    const table = { ...repeated(12, ['number', '1']), id: ['text', 'i'], rare: ['integer', 'if(i < 3, i, NULL)'] };
    expect((await profile(30, table)).warnings).toEqual([
      { code: 'constant_columns', message: expect.stringMatching(/"x9" and 2 more\.$/) },
      { code: 'id_like_columns', message: expect.stringMatching(/: "id"\.$/) },
      { code: 'mostly_missing_columns', message: expect.stringMatching(/: "rare"\.$/) },
    ]);
  });

  it('calls the same columns identifiers as training does', async () => {
    const table = {
      user_id: ['integer', 'least(i, 95)'],
      column2: ['integer', 'i'],
      hash: ['integer', '(1::BIGINT << 60) + i'],
      token: ['text', `if(i = 0, NULL, 't' || i)`],
      column5: ['integer', '100 - i'],
      price: ['integer', 'i * 7'],
      review: ['text', `'review number ' || i`],
      shop_id: ['integer', 'i % 50'],
    };
    const names = Object.keys(table);
    const { columns, warnings } = await profile(100, table);
    const frame = Frame.of(await loadColumns(join(folder, 'table.parquet'), columns, names, 1));
    const experiment = { derived: [], warnings: [], candidates: [{ automatic: columns, groups: [] }] };
    const message = expect.stringContaining(': "user_id", "column2", "hash", "token".');
    expect(warnings).toEqual([{ code: 'id_like_columns', message }]);
    expect(screenFeatures(experiment, frame).warnings).toEqual([{ code: 'id_like_columns', message }]);
  });

  it('correlates the first 1,000 columns', async () => {
    const { columns, correlation, warnings } = await profile(1, repeated(1001, ['number', 'i']));
    expect([columns.length, correlation.columns.length, correlation.matrix.length]).toEqual([1001, 1000, 1000]);
    expect(warnings).toEqual([{ code: 'correlation_truncated', message: expect.stringContaining('`columns`') }]);
  });

  it('refuses too many groups', async () => {
    const grouped = (rows, width) => profile(rows, repeated(width, ['integer', 'i']), { by: 'x0' });
    expect((await grouped(100, 1)).groups).toHaveLength(100);
    await expect(grouped(101, 1)).rejects.toMatchObject({ name: 'TableError', code: 'too_many_groups' });
    await expect(grouped(100, 1001)).rejects.toMatchObject({ name: 'TableError', code: 'profile_too_large' });
  });
});
