import { existsSync, writeFileSync } from 'node:fs';
import { useTableFiles } from '../../../../test/support/table-files.js';
import { withSandbox } from './sandbox.js';
import { deriveTable, queryTable } from './select.js';

const { newPath, resources, tableOf, made } = useTableFiles();
let sales;
const query = (sql, table = sales) => queryTable({ table, sql, ...resources() });

beforeAll(async () => {
  sales = await tableOf(`shop,item,units,sold
north,tea,3,2024-03-03 09:30:00
north,jam,1,2024-03-04 17:05:00
south,tea,5,2024-03-09 23:59:59
south,tea,,2024-03-10 00:00:00
`);
});

test.each([
  [
    'a group-by',
    'SELECT shop, sum(units) FROM data GROUP BY 1 ORDER BY 1; -- done',
    [
      ['north', 4],
      ['south', 5],
    ],
  ],
  ['a window', 'SELECT sum(units) OVER (ORDER BY sold) FROM data ORDER BY sold DESC', [[9], [9], [4], [3]]],
  [
    'a pivot',
    'PIVOT data ON item USING sum(units) GROUP BY shop ORDER BY shop',
    [
      ['north', 1, 3],
      ['south', null, 5],
    ],
  ],
  [
    'a pivot with listed values',
    "PIVOT data ON item IN ('tea') USING count(*) GROUP BY shop ORDER BY shop",
    [
      ['north', 1],
      ['south', 2],
    ],
  ],
  [
    'a pivot in a WITH, on two columns',
    'WITH p AS (PIVOT (SELECT shop, item FROM data) ON shop, upper(item)) SELECT south_TEA FROM p',
    [[2]],
  ],
  [
    'a pivot of a join',
    'PIVOT data a JOIN range(2) r(n) ON n < units ON item USING sum(n) GROUP BY shop ORDER BY 1',
    [
      ['north', 0, 1],
      ['south', null, 1],
    ],
  ],
  [
    'days from Sunday',
    'SELECT dayofweek(sold), hour(sold) FROM data',
    [
      [1, 9],
      [2, 17],
      [7, 23],
      [1, 0],
    ],
  ],
  // A degree of a great circle is 6371π/180 km.
  [
    'distances',
    'SELECT round(haversine(0, 0, 0, 1), 6), round(haversine(90, 0, -90, 0)), haversine(NULL, 0, 0, 0)',
    [[111.194927, 20015, null]],
  ],
  ['a recursive WITH', 'WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 2) FROM n', [[1], [2]]],
  ['words that look dangerous', "SELECT 'a; DROP TABLE data', 1 AS read_csv, 1e999", [['a; DROP TABLE data', 1, null]]],
])('answers %s', async (_, sql, rows) => {
  expect((await query(sql)).rows).toEqual(rows);
});

test('any name can be queried, quoted', async () => {
  const table = await tableOf('"a ""b""); --",Size,size,file_row_number\n1,2,3,4\n', { header: 'true' });
  expect(await query('SELECT "a ""b""); --" AS x, Size, size_2, file_row_number FROM data', table)).toEqual({
    names: ['x', 'Size', 'size_2', 'file_row_number'],
    rows: [[1, 2, 3, 4]],
  });
});

test('a join on 64-bit ids tells neighbours apart', async () => {
  const devices = await tableOf('id,age\n-8076087639492063270,35\n-8076087639492063271,41\n');
  const brands = await tableOf('id,brand\n-8076087639492063271,小米\n');
  const joined = await made(deriveTable, {
    inputs: [
      ['d', devices],
      ['b', brands],
    ],
    sql: 'FROM d JOIN b USING (id)',
  });
  expect(joined.rows).toEqual([['-8076087639492063271', 41, '小米']]);
  expect(joined.columns.map(({ type }) => type)).toEqual(['integer', 'integer', 'category']);
});

test("every DuckDB type becomes one of the API's, and a loss is reported", async () => {
  const cases = [
    ['1::TINYINT', 'integer', 1],
    ['9007199254740993::HUGEINT', 'integer', '9007199254740993'],
    ['18446744073709551615::UBIGINT', 'category', '18446744073709551615'],
    ['0.1::FLOAT', 'number', 0.1],
    ['2.50', 'number', 2.5],
    ["'inf'::DOUBLE", 'number', null],
    ["DATE '1969-12-31'", 'date', '1969-12-31'],
    ["TIMESTAMPTZ '1960-01-01 01:00:00.25+02'", 'timestamp', '1959-12-31T23:00:00.25Z'],
    ["INTERVAL '2 minutes'", 'number', 120],
    ['[1, 2]', 'category', '[1,2]'],
    ["' padded '", 'category', 'padded'],
    ["''", 'category', null],
    ['1 < 2', 'boolean', true],
  ];
  const sql = `SELECT ${cases.map(([value], at) => `${value} AS v${at}`).join()}`;
  const { columns, rows, warnings } = await made(deriveTable, { inputs: [['data', sales]], sql });
  expect(columns.map(({ type }, at) => [cases[at][0], type, rows[0][at]])).toEqual(cases);
  expect(warnings.map(({ message }) => /"v\d+"/.exec(message)[0])).toEqual(['"v5"', '"v2"', '"v8"', '"v9"']);
});

test('a column that passes through keeps its rule for reading', async () => {
  const table = await tableOf('price;n\n1,5;1\n-200;2\n', { nullValues: '-200' });
  const { columns } = await made(deriveTable, {
    inputs: [['t', table]],
    sql: 'SELECT price, price * 2 AS twice FROM t',
  });
  expect(columns.map(({ reading, missing }) => [reading, missing])).toEqual([
    [table.columns[0].reading, 1],
    [{ nullValues: [] }, 1],
  ]);
});

test.each([
  ['SELECT * FROM (SELECT 1 AS a), (SELECT 2 AS a)', ['a', 'a_1']],
  ["PIVOT (FROM (VALUES ('a'), ('A')) t(k)) ON k", ['A', 'a_1']],
])('%s numbers a repeated name', async (sql, names) => {
  expect((await query(sql)).names).toEqual(names);
});

test('a word that the query made a value no longer means missing', async () => {
  const table = await tableOf('pool,depth\ngood,2\nNA,-200\n', { nullValues: 'NA,-200' });
  const sql = "SELECT coalesce(pool, 'NA') AS pool, coalesce(depth, -200) AS depth FROM t";
  const { columns } = await made(deriveTable, { inputs: [['t', table]], sql });
  expect(columns.map(({ reading }) => reading.nullValues)).toEqual([['-200'], ['NA']]);
});

test.each([
  ['SELEC 1', 'invalid_sql', 'SELEC'],
  ['SELECT unit FROM data', 'invalid_sql', '"units"'],
  ['SELECT shop::INTEGER FROM data', 'invalid_sql', 'north'],
  ['SELECT 1) UNION (SELECT 2', 'invalid_sql', 'syntax'],
  ['SELECT sum(units) EXPORT_STATE FROM data', 'invalid_sql', 'type that cannot be read'],
  ['SELECT [sum(units) EXPORT_STATE] AS s FROM data', 'invalid_sql', '"s"'],
  ['FROM date', 'unknown_table', 'Did you mean "data"?'],
  ['FROM range(10001)', 'result_too_large', '10000 rows'],
  ["SELECT repeat('x', 1000000) FROM range(70)", 'result_too_large', '64 MB'],
])('%s fails with its cause', async (sql, code, mention) => {
  await expect(query(sql)).rejects.toMatchObject({ code, message: expect.stringContaining(mention) });
});

describe('a query sees only its inputs', () => {
  const other = newPath();
  const target = newPath();
  beforeAll(() => writeFileSync(other, 'a\n1\n'));

  test.each([
    ';',
    'SELECT 1; SELECT 2',
    'DROP VIEW data',
    `COPY data TO '${target}'`,
    `PIVOT data ON item; COPY data TO '${target}'`,
    'CREATE TABLE t AS PIVOT data ON item',
    'SET threads = 1',
    'PRAGMA database_list',
    'LOAD httpfs',
    'DESCRIBE data',
    'FROM (SHOW TABLES)',
    `FROM read_csv('${other}')`,
    `FROM '${other}'`,
    `PIVOT read_csv('${other}') ON a`,
    'PIVOT data ON item USING first((SELECT max(name) FROM duckdb_settings()))',
    "FROM query('SELECT 1')",
    'FROM system.main.duckdb_settings()',
    'FROM pg_settings',
    'FROM information_schema.tables',
    'FROM (WITH duckdb_views AS (SELECT 1) SELECT 1), duckdb_views',
    "SELECT current_setting('threads')",
    'SELECT (\'threads\')."CURRENT_SETTING"()',
    "FROM range(current_setting('threads'))",
  ])('%# is refused', async (sql) => {
    await expect(query(sql)).rejects.toMatchObject({ code: expect.stringMatching(/sql_not_allowed|unknown_table/) });
    expect(existsSync(target)).toBe(false);
  });

  test.each([`FROM read_csv('${other}')`, `COPY data TO '${target}'`, 'SET enable_external_access = true'])(
    'the database would refuse %# even unchecked',
    async (sql) => {
      const run = withSandbox({ inputs: [['data', sales]], ...resources() }, (connection) => connection.run(sql));
      await expect(run).rejects.toThrow(/Permission|locked/);
    },
  );
});
