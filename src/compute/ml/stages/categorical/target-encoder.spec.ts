import { denseRows, taskWith } from '../../../../../test/support/estimators.js';
import { cellsOf } from '../../../../../test/support/frames.js';
import { blocksOf, fitStages, namesOf, stringRows, transformWithOnnx } from '../../../../../test/support/stages.js';
import { Random } from '../../data/random.js';
import { targetEncoder } from './target-encoder.js';

const strings = (rows) => blocksOf(rows.length, stringRows(rows));
const near = (values) => values.map((value) => expect.closeTo(value, 9));
const ONE_PAIR = { pairs: 1, singles: false, counts: true };

async function apply(stage, input) {
  const cells = cellsOf(stage.transform(input));
  expect(await transformWithOnnx(stage, input)).toEqual(cells);
  return cells;
}

test('pairs get weighted, smoothed means and counts, and an unseen pair gets the overall mean', async () => {
  const rows = [
    ['a', 'x'],
    ['a', 'x'],
    ['b', 'y'],
    ['b', null],
  ];
  const context = { target: Float64Array.of(1, 5, 10, 4), weights: Float64Array.of(3, 1, 1, 3) };
  const stage = fitStages(strings(rows), [[targetEncoder, { ...ONE_PAIR, smoothing: 2 }]], context);
  expect(
    await apply(
      stage,
      strings([
        ['a', 'x'],
        ['b', null],
        ['a', 'y'],
        ['new', 'x'],
      ]),
    ),
  ).toEqual(
    [
      [15.5 / 6, Math.log(5)],
      [19.5 / 5, Math.log(4)],
      [3.75, 0],
      [3.75, 0],
    ].map(near),
  );
});

describe('among columns with effects of their own', () => {
  const random = new Random(1);
  const rows = Array.from({ length: 600 }, () => Array.from({ length: 5 }, () => random.integer(4)));
  const input = blocksOf(
    600,
    denseRows(rows.map((row) => row.slice(0, 2))),
    stringRows(rows.map((row) => row.slice(2).map(String))),
  );
  const target = Float64Array.from(rows, (row) => 2 * (row[0] + row[2]) + ((row[1] + row[4]) % 2));
  const fit = (params, context) => fitStages(input, [[targetEncoder, params]], { target, ...context });

  test('the pair that interacts is chosen, with or without the single columns', async () => {
    const [alone, beside] = [fit(ONE_PAIR), fit({ ...ONE_PAIR, singles: true })];
    const [mean, count] = namesOf(alone.trainingOutput);
    expect(mean.slice('meanTarget('.length, -1).split(', ').sort()).toEqual([namesOf(input)[1], 't2'].sort());
    expect(namesOf(beside.trainingOutput).slice(10)).toEqual([mean, count]);
    expect((await apply(beside, input)).map((row) => row.slice(10))).toEqual(await apply(alone, input));
  });

  test('on the assembled features, numbers pass and each class gets a mean', async () => {
    const context = { assembled: true, task: taskWith(3), target: target.map((value) => value % 3) };
    const cells = await apply(fit({ pairs: 50, singles: false }, context), input);
    expect(cells[0]).toHaveLength(2 + 3 * 3);
    expect(cells.map((row) => row.slice(0, 2))).toEqual(rows.map((row) => row.slice(0, 2)));
  });
});

test("a training row's pair is encoded without its own group", () => {
  const keys = Float64Array.from({ length: 100 }, (_, row) => row % 20);
  const input = strings(Array.from(keys, (key) => [`a${key % 4}`, `b${key % 5}`]));
  const countsWith = (splitRule) =>
    cellsOf(fitStages(input, [[targetEncoder, ONE_PAIR]], { target: keys, splitRule }).trainingOutput).map(
      ([, count]) => count,
    );
  expect(Math.min(...countsWith(undefined))).toBeGreaterThan(0);
  expect(Math.max(...countsWith({ kind: 'groups', keys }))).toBe(0);
});

test('of very many combinations only the repeated ones are kept', async () => {
  const rows = Array.from({ length: 21_000 }, (_, row) => [Math.min(row, 20_990), Math.min(row, 20_990)]);
  const target = Float64Array.from(rows, ([value]) => Number(value === 20_990));
  const stage = fitStages(blocksOf(rows.length, denseRows(rows)), [[targetEncoder, ONE_PAIR]], { target });
  expect(await apply(stage, blocksOf(2, denseRows([rows[5], rows.at(-1)])))).toEqual(
    [
      [1 / 2100, 0],
      [1, Math.log(11)],
    ].map(near),
  );
});

test('singles cannot be turned off without pairs', () => {
  expect(targetEncoder.params.safeParse({ singles: false }).error.issues[0].message).toMatch(/pairs must be/);
});
