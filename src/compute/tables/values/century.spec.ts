import { column, parquetPath, read, seconds } from '../../../../test/support/table-reading.js';
import { Frame } from '../../ml/data/frame.js';
import { RunnerState } from '../../runner/runner-state.js';
import { columnAdapters } from '../batch-prediction/adapters.js';
import { batchPredictionOptionsSchema, planBatchPrediction } from '../batch-prediction/plan.js';

const [PAST, OPEN] = [
  ['13/03/60', '13/03/95'],
  ['13/03/60', '13/03/05'],
];
const upload = async (cells) => (await read(column(cells))).columns;

async function score(trainedCells, cells, stored) {
  const [id, x] = await upload(trainedCells);
  const contract = { target: 'id', classes: null, signature: { numbers: [x], strings: [] } };
  const reading = { names: ['x'], numbers: [x.reading], strings: [], target: id };
  const columns = await upload(cells);
  const plan = planBatchPrediction(columns, batchPredictionOptionsSchema.parse({}), contract, reading);
  const adapt = columnAdapters(columns, plan, []).get(1);
  return { dates: stored.map((date) => adapt?.(date) ?? date), codes: plan.warnings.map(({ code }) => code) };
}

it("scores two-digit years in the model's century", async () => {
  expect(await score(PAST, OPEN, ['2060-03-13', '2005-03-13'])).toEqual({
    dates: ['1960-03-13', '2005-03-13'],
    codes: [],
  });
  expect((await score(OPEN, PAST, ['1960-03-13', '1995-03-13'])).dates).toEqual(['2060-03-13', '1995-03-13']);
});

it('leaves four-digit years alone', async () => {
  expect(await score(PAST, ['13/03/2060'], ['2060-03-13'])).toEqual({ dates: ['2060-03-13'], codes: [] });
});

it("warns if the model's century is not known", async () => {
  expect(await score(['13/03/1960'], PAST, ['1960-03-13'])).toEqual({
    dates: ['1960-03-13'],
    codes: ['read_differently'],
  });
});

it("loads a test dataset in the training data's century", async () => {
  const [trained, columns] = [await upload(PAST), await upload([...OPEN, ''])];
  const like = Frame.of([{ name: 'x', kind: 'numbers', type: 'date', values: new Float64Array(1) }]);
  const frame = await new RunnerState(1).frameLike({ path: parquetPath, columns }, like, trained);
  expect([...frame.column('x').values]).toEqual([seconds('1960-03-13'), seconds('2005-03-13'), NaN]);
});
