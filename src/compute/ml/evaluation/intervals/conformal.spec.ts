import { InferenceSession, Tensor } from 'onnxruntime-node';
import { useCompute } from '../../../../../test/support/estimators.js';
import { frameOf } from '../../../../../test/support/frames.js';
import { runAutomatic, runJob } from '../../../../../test/support/training.js';
import { Random } from '../../data/random.js';
import { answeredAs, checkAnswerOptions } from '../../runtime/answer-options.js';
import { packFrame } from '../../runtime/packed-rows.js';
import { ModelSession } from '../../runtime/session.js';

const compute = useCompute();
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The noise grows with `risk`, which does not move the mean, and is larger in one region. */
function draw(count, seed) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const [size, risk, region] = [random.next(), random.next(), 'abc'[random.integer(3)]];
    const noise = (0.1 + risk) * (region === 'c' ? 3 : 1) * random.normal();
    return { size, risk, region, y: 10 * size + noise };
  });
}
const fresh = draw(4000, 99);
const job = { target: 'y', split: { test: 0 } };
const FOREST = { type: 'RandomForestRegressor', params: { maxDepth: 20, numTrees: 10 } };

async function boundsAt(level, { file, contract }, rows = fresh) {
  const session = await ModelSession.load(file, contract.signature);
  const answers = await session.run(packFrame(frameOf(rows), contract.signature));
  await session.release();
  const { bounds } = answeredAs({ interval: level }, answers, contract).interval;
  return rows.map((row, at) => ({
    ...row,
    prediction: answers.predictions[at],
    lower: bounds[2 * at],
    upper: bounds[2 * at + 1],
  }));
}
const coverageOf = (rows) => meanOf(rows.map(({ y, lower, upper }) => Number(lower <= y && y <= upper)));
const widthOf = (rows) => meanOf(rows.map(({ lower, upper }) => upper - lower));

test.each([
  [
    'folds, for a forest that fits its own rows too well',
    () => runJob(frameOf(draw(2000, 1)), { ...job, estimator: FOREST }, compute),
  ],
  [
    'many test rows',
    () =>
      runJob(
        frameOf(draw(5000, 2)),
        { ...job, split: { test: 0.5 }, refit: 'all', estimator: { type: 'LinearRegression' } },
        compute,
      ),
  ],
  [
    "a search's own predictions",
    () => runAutomatic(frameOf(draw(2000, 3)), { ...job, search: { maxTrials: 3 } }, compute),
  ],
])('intervals from %s cover their share, and are wider where the errors are larger', async (_, fit) => {
  const model = await fit();
  for (const level of [0.5, 0.9, 0.975])
    expect(Math.abs(coverageOf(await boundsAt(level, model)) - level)).toBeLessThan(0.035);
  const rows = await boundsAt(0.9, model);
  const [risky, safe] = [
    rows.filter(({ risk, region }) => risk > 0.7 && region === 'c'),
    rows.filter(({ risk, region }) => risk < 0.3 && region !== 'c'),
  ];
  expect(widthOf(risky)).toBeGreaterThan(2 * widthOf(safe));
  const errors = rows.map(({ y, prediction }) => Math.abs(y - prediction)).sort((a, b) => a - b);
  expect(widthOf(rows)).toBeLessThan(2 * errors[0.9 * errors.length]);
});

test("the file's own bounds are those of 90%, and stop at 0 for amounts", async () => {
  const amounts = draw(600, 4).map((row) => ({ ...row, y: Math.max(0, row.y) }));
  const model = await runJob(frameOf(amounts), { ...job, estimator: FOREST }, compute);
  const expected = await boundsAt(0.9, model, amounts);
  const { numbers, strings } = packFrame(frameOf(amounts), model.contract.signature);
  const session = await InferenceSession.create(model.file, { intraOpNumThreads: 1 });
  const { lower, upper } = await session.run({
    numbers: new Tensor(numbers, [600, 2]),
    strings: new Tensor(strings, [600, 1]),
  });
  await session.release();
  expect([...lower.data]).toEqual(expected.map((row) => row.lower));
  expect([...upper.data]).toEqual(expected.map((row) => row.upper));
  expect(Math.min(...lower.data)).toBe(0);
});

test('a level that needs more rows is refused, and a tiny table still gets its model', async () => {
  const contractOf = async (count) =>
    (await runJob(frameOf(draw(count, 5)), { ...job, estimator: FOREST }, compute)).contract;
  const [small, tiny] = [await contractOf(39), await contractOf(4)];
  expect(() => checkAnswerOptions({ interval: 0.97 }, small)).not.toThrow();
  expect(() => checkAnswerOptions({ interval: 0.99 }, small)).toThrow(/39 calibration rows allow levels up to 0.97/);
  expect(() => checkAnswerOptions({ interval: 0.5 }, tiny)).toThrow(/has no intervals/);
});
