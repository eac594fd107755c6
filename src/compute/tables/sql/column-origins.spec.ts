import { useTableFiles } from '../../../../test/support/table-files.js';
import { deriveTable } from './select.js';

const { tableOf, made } = useTableFiles();
let inputs;

beforeAll(async () => {
  inputs = [
    ['a', await tableOf('k;x\np;1,5\n', { nullValues: '-1' })],
    ['b', await tableOf('k,x\np,2.5\n', { nullValues: '-2' })],
  ];
});

test.each(
  [
    ['SELECT x AS x2, X AS "Big", x2 AS x3 FROM a', '-1 -1 -1'],
    ['SELECT b.x FROM a JOIN b USING (k)', '-2'],
    ['SELECT a.x FROM b AS a', '-2'],
    ['SELECT x AS k, k AS x FROM b', '-2 -2'],
    ['SELECT * FROM b JOIN a USING (k)', '-2 -2 -1'],
    ['SELECT a.* EXCLUDE (k), b.* RENAME (x AS y) FROM a, b', '-1 -2 -2'],
    ['WITH a(y) AS (SELECT x FROM b) SELECT z FROM (SELECT y AS z FROM a)', '-2'],
    ['SELECT coalesce(b.x, 0) AS x, a.x * 2 AS twice FROM a, b', '-2 none'],
    ['SELECT r.*, x AS y FROM b, range(1) r', 'none -2'],
    ['SELECT x FROM a UNION ALL SELECT x FROM b', '-1', ['reading_guessed']],
    ["SELECT COLUMNS('x') FROM b", '-1', ['reading_guessed']],
  ].map(([sql, rules, codes = []]) => [sql, rules, codes]),
)('%s takes the rules %s', async (sql, rules, codes) => {
  const { columns, warnings } = await made(deriveTable, { inputs, sql });
  expect(columns.map(({ reading }) => reading.nullValues[0] ?? 'none').join(' ')).toBe(rules);
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});
