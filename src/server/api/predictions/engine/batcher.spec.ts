import { Graph } from '../../../../compute/ml/onnx/graph.js';
import { ModelSession } from '../../../../compute/ml/runtime/session.js';
import { Batcher } from './batcher.js';

const rowsOf = (...values) => ({ rowCount: values.length, numbers: Float64Array.from(values), strings: [] });
let batcher, runs, session;

/** The tests use a real session that looks each row up in a table of squares, and fails on a row outside it. */
beforeAll(async () => {
  const graph = new Graph();
  const indices = graph.op('Cast', [graph.input('numbers', 'double', 1)], { to: 7 });
  const squares = graph.constant(
    Float64Array.from({ length: 10 }, (_, at) => at * at),
    [10],
  );
  graph.output('prediction', graph.op('Gather', [squares, indices]), 'double', 1);
  session = await ModelSession.load(graph.encode(), { numbers: [{ name: 'x', type: 'number' }], strings: [] });
});
afterAll(() => session.release());

beforeEach(() => {
  runs = [];
  batcher = new Batcher({ run: (rows) => (runs.push(rows.rowCount), session.run(rows)) });
});

const predict = async (...values) => (await batcher.run(rowsOf(...values))).predictions;

test('requests that come at once share a run, and each gets its own answers', async () => {
  expect(await Promise.all([predict(1), predict(2, 3), predict(4)])).toEqual([[1], [4, 9], [16]]);
  expect(runs).toEqual([4]);
});

test('a request that fails the run fails alone', async () => {
  const outcomes = await Promise.allSettled([predict(1), predict(99), predict(3)]);
  expect(outcomes).toMatchObject([{ value: [1] }, { status: 'rejected' }, { value: [9] }]);
});

test('a small request does not wait for the whole of a large one before it', async () => {
  const values = Array.from({ length: 5000 }, (_, at) => at % 10);
  const large = predict(...values);
  expect(await predict(7)).toEqual([49]);
  expect(runs.reduce((sum, rows) => sum + rows)).toBeLessThan(values.length);
  expect(await large).toEqual(values.map((value) => value * value));
});

test('a long text is not padded onto its neighbours', async () => {
  const withText = (text) => batcher.run({ ...rowsOf(1), strings: [text] });
  batcher = new Batcher({ run: (rows) => (runs.push(rows.rowCount), session.run({ ...rows, strings: [] })) });
  await Promise.all(['a', 'b', 'c'.repeat(60_000), 'd', 'e'].map(withText));
  expect(runs).toEqual([2, 1, 2]);
});
