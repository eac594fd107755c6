import { denseRows, sparseRows, taskWith } from '../../../../../test/support/estimators.js';
import { cellsOf } from '../../../../../test/support/frames.js';
import { blocksOf, fitStages, namesOf, transformWithOnnx } from '../../../../../test/support/stages.js';
import { Random } from '../../data/random.js';
import { explain } from '../../pipeline/explanation.js';
import { softClipScaler } from '../numeric/soft-clip-scaler.js';
import { linearScorer } from './linear-scorer.js';
import { numberCombiner } from './number-combiner.js';

const dense = (rows) => blocksOf(rows.length, denseRows(rows));
const sparse = (rows) => blocksOf(rows.length, sparseRows(rows));
const table = (rowCount, rowOf) => Array.from({ length: rowCount }, (_, row) => rowOf(row));

describe('NumberCombiner', () => {
  const random = new Random(1);
  const rows = table(600, () => table(6, () => Math.exp(random.normal())));
  const names = namesOf(dense(rows));
  const fit = (targetOf, context = {}, data = rows, count = 1) =>
    fitStages(dense(data), [[numberCombiner, { count }]], { target: Float64Array.from(data, targetOf), ...context });
  const added = (stage) => namesOf(stage.trainingOutput).slice(names.length);
  const either = (sign, a, b) => [`(${names[a]} ${sign} ${names[b]})`, `(${names[b]} ${sign} ${names[a]})`];

  test.each([
    ['/', 0, (row) => Math.abs(Math.log(row[1] / row[4]))],
    ['-', 2, (row) => Number(Math.abs(row[1] - row[4]) < 0.5)],
    ['*', 3, (row) => Math.floor(2 * Math.abs(Math.log(row[1] * row[4]))) % 3],
    ['+', 0, (row) => Math.sin(2 * (row[1] + row[4]))],
  ])('finds the %s that a target of %i classes depends on', (sign, classes, targetOf) => {
    expect(either(sign, 1, 4)).toContain(added(fit(targetOf, { task: taskWith(classes) }))[0]);
  });

  test('follows the rows that have weight', () => {
    const weights = Float64Array.from(rows, (_, row) => (row % 3 ? 0.001 : 3));
    const targetOf = (row, at) => Math.abs(Math.log(at % 3 ? row[0] / row[2] : row[1] / row[4]));
    expect(either('/', 0, 2)).toContain(added(fit(targetOf))[0]);
    expect(either('/', 1, 4)).toContain(added(fit(targetOf, { weights }))[0]);
  });

  test('adds nothing that repeats a column or is rounding error', () => {
    const copies = rows.map(([x]) => [x, (x * 3) / 3, 7, NaN, Number(x > 1), x]);
    expect(added(fit(([x]) => x, {}, copies, 10))).toEqual([]);
  });

  test('gaps, zero denominators and overflow give missing or clipped values, in ONNX too', async () => {
    const stage = fit((row) => row[1] / row[4], {}, rows, 40);
    const odd = [0, -0, NaN, 1e308, -1e308, 1e-320, 2];
    const later = dense(odd.flatMap((a) => odd.map((b) => [a, b, a, b, a, b])));
    const cells = cellsOf(stage.transform(later));
    // The sign of a zero may differ, so the rows are compared as text.
    expect((await transformWithOnnx(stage, later)).map(String)).toEqual(cells.map(String));
    expect(cells.flatMap((row) => row.slice(6)).filter((value) => Math.abs(value) > 1000)).toEqual([]);
    const ratios = added(stage).flatMap((name, at) => (name.includes('/') ? cells[0][6 + at] : []));
    expect(new Set(ratios)).toEqual(new Set([NaN]));
  });

  test('both columns get the credit, also after scaling', () => {
    const target = Float64Array.from(rows, (row) => Math.abs(Math.log(row[1] / row[4])));
    const { blocks } = fitStages(dense(rows), [[numberCombiner, { count: 1 }], [softClipScaler]], {
      target,
    }).trainingOutput;
    const { importances } = explain({
      estimator: { importances: [1] },
      sources: [],
      feature: () => blocks[1].feature(0),
    });
    expect(Object.fromEntries(importances)).toEqual({ [names[1]]: 0.5, [names[4]]: 0.5 });
  });
});

describe('LinearScorer', () => {
  // Each row has a word of its own, and one of three shared words.
  const rows = table(90, (row) => table(93, (column) => Number(column === row % 3 || column === 3 + row)));
  const target = Float64Array.from(rows, (_, row) => row % 3);
  const scoresOf = (context) => cellsOf(fitStages(sparse(rows), [[linearScorer]], context).trainingOutput);

  test('gives a score for each class, keeps dense columns, and agrees with ONNX', async () => {
    const input = blocksOf(90, sparseRows(rows), denseRows(rows.map((_, row) => [row])));
    const stage = fitStages(input, [[linearScorer]], { target, task: taskWith(3) });
    const cells = cellsOf(stage.transform(input));
    expect(cells.map(([row, ...scores]) => [row, ...scores.map(Math.round)])).toEqual(
      rows.map((row, at) => [at, ...row.slice(0, 3)]),
    );
    expect(await transformWithOnnx(stage, input)).toEqual(
      cells.map((row) => row.map((value) => expect.closeTo(value, 9))),
    );
  });

  test("a training row's score does not depend on its own target, its group's or a later one", () => {
    const keys = Float64Array.from(rows, (_, row) => Math.floor(row / 9));
    for (const [splitRule, isChanged] of [
      [undefined, (row) => row === 40],
      [{ kind: 'groups', keys }, (row) => keys[row] === keys[40]],
      [{ kind: 'time', keys }, (row) => keys[row] >= keys[40]],
    ]) {
      const changed = target.map((value, row) => (isChanged(row) ? 100 : value));
      const [before, after] = [target, changed].map((values) => scoresOf({ target: values, splitRule }));
      expect(after[40]).toEqual(before[40]);
      expect(after).not.toEqual(before);
    }
  });

  test('is the weighted ridge solution', () => {
    // With rows of length 1 that share no word, a score is mean + (target - mean) × weight / (weight + penalty).
    const input = sparse([
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ]);
    const context = { target: Float64Array.of(0, 8, 1000), weights: Float64Array.of(6, 2, 0) };
    const scores = cellsOf(fitStages(input, [[linearScorer, { penalty: 2 }]], context).transform(input)).flat();
    expect(scores).toEqual([0.5, 5, 2].map((value) => expect.closeTo(value, 9)));
  });
});
