import { useTableFiles } from '../../../../test/support/table-files.js';
import { cleanSpecSchema } from './clean-spec.js';
import { cleanTable } from './clean.js';

const { tableOf, made } = useTableFiles();
let readings, numbered;
const clean = (spec, table = readings) => made(cleanTable, { table, spec: cleanSpecSchema.parse(spec) });
const idsOf = async (spec, table) => (await clean(spec, table)).rows.map(([id]) => id);

beforeAll(async () => {
  readings = await tableOf(`id,row id,x,y
1,a,10,1
2,a,10,1
3,b,12,
4,b,,2
5,c,11,3
6,,13,2
7,c,90,2
8,,13,2
`);
  numbered = await tableOf(['n', ...Array(1000).keys()].join('\n'));
});

test.each([
  [{}, [1, 2, 3, 4, 5, 6, 7, 8]],
  [{ dropNulls: true }, [1, 2, 5, 7]],
  [{ dropNulls: ['x'] }, [1, 2, 3, 5, 6, 7, 8]],
  [{ dropNulls: true, select: ['id', 'y'] }, [1, 2, 4, 5, 6, 7, 8]],
  [{ dropDuplicates: ['row id', 'x', 'y'] }, [1, 3, 4, 5, 6, 7]],
  [{ where: `"row id" <> 'a' AND x < 50 -- note`, select: ['id'] }, [3, 5]],
  [{ where: 'x > (SELECT median(x) FROM data)' }, [6, 7, 8]],
  [{ outliers: [{ column: 'x', min: 11, max: 13 }] }, [3, 4, 5, 6, 8]],
  // x has a mean of 22.71, a standard deviation of 29.70 and quartiles of 10.5 and 13.
  [{ outliers: [{ column: 'x', deviations: 2.2 }] }, [1, 2, 3, 4, 5, 6, 8]],
  [{ outliers: [{ column: 'x', deviations: 2.3 }] }, [1, 2, 3, 4, 5, 6, 7, 8]],
  [{ outliers: [{ column: 'x', iqr: 0.1 }] }, [3, 4, 5, 6, 8]],
  [{ outliers: [{ column: '*', max: 11 }] }, [1, 2, 4, 5]],
])('%j keeps %j', async (spec, ids) => {
  expect(await idsOf(spec)).toEqual(ids);
});

test('each step says how many rows it removed', async () => {
  const spec = {
    select: ['y', 'x'],
    dropNulls: true,
    dropDuplicates: true,
    where: 'id > 1',
    outliers: [{ column: 'x', max: 50 }],
    sample: { rows: 1 },
  };
  const { steps, columns, rowCount } = await clean(spec);
  expect(steps.map(({ step, removed, remaining }) => [step, removed, remaining])).toEqual([
    ['dropNulls', 2, 6],
    ['dropDuplicates', 2, 4],
    ['where', 1, 3],
    ['outliers', 1, 2],
    ['sample', 1, 1],
  ]);
  expect([rowCount, ...columns.map(({ name }) => name)]).toEqual([1, 'y', 'x']);
});

test('a sample has the exact size, keeps the order and follows the seed', async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => idsOf({ sample: { fraction: 0.25 }, seed }, numbered)),
  );
  expect(first).toHaveLength(250);
  expect(first).toEqual(first.toSorted((a, b) => a - b));
  expect(first.filter((n) => n < 500).length).toBeCloseTo(125, -2);
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test('a shuffle keeps every row and follows the seed', async () => {
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => idsOf({ shuffle: true, seed }, numbered)));
  expect(first.toSorted((a, b) => a - b)).toEqual([...Array(1000).keys()]);
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test('constant and huge columns have no outliers by deviations', async () => {
  const table = await tableOf('id,same,huge\n1,0.1,1e300\n2,0.1,-1e300\n3,0.1,0\n');
  expect(await idsOf({ outliers: [{ column: '*', deviations: 2 }] }, table)).toEqual([1, 2, 3]);
});

test('removing every row is a warning', async () => {
  expect(await clean({ where: 'false', outliers: [{ column: 'x', iqr: 1 }] })).toMatchObject({
    rowCount: 0,
    warnings: [{ code: 'no_rows' }],
  });
});

test.each([
  [{ select: ['z'] }, 'unknown_column'],
  [{ outliers: [{ column: 'row id', iqr: 1 }] }, 'wrong_type'],
  [{ where: 'z > 1' }, 'invalid_sql'],
  [{ where: 'true); DROP VIEW data; SELECT (1' }, 'sql_not_allowed'],
  [{ where: "current_setting('threads') > 0" }, 'sql_not_allowed'],
])('%j is refused', async (spec, code) => {
  await expect(clean(spec)).rejects.toMatchObject({ code });
});
