import fc from 'fast-check';
import { columnOf, frameOf } from '../../../../test/support/frames.js';
import { Frame } from '../data/frame.js';
import { compileExpression, evaluateExpression } from './index.js';

const evaluate = (text, frame) => [...evaluateExpression(compileExpression(text, frame.schema).expression, frame)];
const seconds = (iso) => Date.parse(`${iso}Z`) / 1000;

const ROW = frameOf(
  [
    {
      one: 1,
      gap: null,
      huge: Infinity,
      kind: "it's",
      blank: null,
      t: seconds('2016-03-14T17:24:55.5'),
      d: seconds('2016-03-13T00:00'),
    },
  ],
  { blank: 'category', t: 'timestamp', d: 'date' },
);

describe('evaluateExpression', () => {
  it.each([
    ['one + 2 * 3 - 8 / 4 / 2', 6],
    ['-(one + 1) ^ 2', -4],
    ['(one + 1) ** 3 ** 2', 512],
    ['-7 * one % 3', -1],
    ['round(-2.5 * one)', -3],
    ['round(1.005 * one, 2)', 1.01],
    ['round(1250 * one, -2)', 1300],
    ['round(0.49999999999999994 * one)', 0],
    ['floor(LOG10(1000 * one))', 3],
    ['log(2, 4 * one)', 2],
    ['atan2(-0 * one, -1)', Math.PI],
    ['one / 0', NaN],
    ['1 / (one / 0)', NaN],
    ['log(-one)', NaN],
    ['exp(1000 * one)', NaN],
    ['pow(gap, 0)', NaN],
    ['huge > 0', NaN],
    ['gap = gap', NaN],
    ['gap > 0 and false', 0],
    ['gap > 0 && true', NaN],
    ['gap > 0 OR true', 1],
    ['not gap > 0 || false', NaN],
    ['one = 1 or one = 2 and one = 3', 1],
    ['if(gap > 0, 1, 2)', 2],
    ['coalesce(gap, null, 4, one)', 4],
    ['least(gap, 3, one) + max(gap, 2)', 3],
    ['one in (2, null)', NaN],
    ['one not between 2 and 3 and gap is null', 1],
    ["kind in ('a', 'it''s')", 1],
    ["'a' <> kind", 1],
    ["blank != 'a'", NaN],
    ['blank = kind', NaN],
    ['isnull(blank) + (kind is not null)', 2],
    ['t - d', 149095.5],
    ["datediff(t, '2016-02-28 23:59')", 15],
    ["t = '2016-03-14T18:24:55.5+01:00'", 1],
    ["d >= '2016-03-14'", 0],
    ['dayofweek(d)', 1],
  ])('%s is %d', (text, expected) => {
    expect(evaluate(text, ROW)).toEqual([expected]);
  });

  it.each([
    ['0, 0, 0, one', 1],
    ['0, 179.5, 0, -179.5 * one', 1],
    ['60, 0, 60, 180 * one', 60],
    ['0, 0, 45, 90 * one', 90],
    ['30, 10, -30, -170 * one', 180],
    ['0, 0, 1e-10 * one, 0', 1e-10],
  ])('haversine(%s) spans %d degrees', (args, degrees) => {
    expect(evaluate(`haversine(${args})`, ROW)[0] / ((6371 * Math.PI * degrees) / 180)).toBeCloseTo(1, 13);
  });

  it('reads chosen rows, however many', () => {
    const rows = Int32Array.from({ length: 2500 }, (_, row) => row % 3);
    const frame = frameOf([{ x: 0 }, { x: 1 }, { x: 2 }]).take(rows);
    expect(evaluate('x + 1', frame)).toEqual(Array.from(rows, (row) => row + 1));
    expect(evaluate('x + 1', frame.take(new Int32Array(0)))).toEqual([]);
  });

  const DAY = 86_400_000;
  const dayOfYear = (date) => (date - new Date(date).setUTCMonth(0, 1)) / DAY + 1;
  it.each(
    Object.entries({
      year: (date) => date.getUTCFullYear(),
      quarter: (date) => Math.floor(date.getUTCMonth() / 3) + 1,
      month: (date) => date.getUTCMonth() + 1,
      dayofmonth: (date) => date.getUTCDate(),
      dayofweek: (date) => date.getUTCDay() + 1,
      dayofyear: dayOfYear,
      weekofyear: (date) => Math.ceil(dayOfYear(new Date(+date + (4 - (date.getUTCDay() || 7)) * DAY)) / 7),
      hour: (date) => date.getUTCHours(),
      minute: (date) => date.getUTCMinutes(),
      second: (date) => date.getUTCSeconds(),
    }),
  )('%s agrees with Date', (name, partOf) => {
    const anyDate = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
    const edges = [1900, 1970, 2000, 2021, 2100].flatMap((year) =>
      Array.from({ length: 140 }, (_, at) => new Date(Date.UTC(year, 0, (at >> 1) - 5) - (at % 2))),
    );
    const dates = [...edges, ...fc.sample(anyDate, { seed: 1, numRuns: 2000 })];
    const frame = Frame.of([
      columnOf(
        't',
        dates.map((date) => date / 1000),
        'timestamp',
      ),
    ]);
    expect(evaluate(`${name}(t)`, frame)).toEqual(dates.map(partOf));
  });
});
