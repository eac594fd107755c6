import { packFrame } from '../runtime/packed-rows.js';
import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { prepare, runAutomatic, runJob } from '../../../../test/support/training.js';
import { Random } from '../data/random.js';
import { ModelSession } from '../runtime/session.js';
import { fitFinalModel } from './final-model/final-fit.js';
import { foldsOf, partition } from './partition.js';

const compute = useCompute(1);
const FOREST = { type: 'RandomForestClassifier', params: { numTrees: 20, maxDepth: null } };
const TREES = { type: 'GBTRegressor', params: { maxIter: 40, maxBins: 255 } };
const LINE = { type: 'LinearRegression' };

function rowsOf(count, make, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, at) => make(random, at));
}
const noisy = (random) => ({ a: random.normal(), b: random.normal(), y: random.integer(2) });
const levels = (columns, count) => (random) => ({
  ...Object.fromEntries(Array.from({ length: columns }, (_, at) => [`c${at}`, `v${random.integer(count)}`])),
  y: random.integer(2),
});
const repeated = (rows, times) => new Random(2).shuffle(Array(times).fill(rows).flat());
const TYPES = { day: 'date', ticket: 'integer' };
const run = (rows, spec) => runJob(frameOf(rows, TYPES), { target: 'y', ...spec }, compute);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const dayOf = (at) => Date.UTC(2021, 0, 1 + at) / 1000;

describe('duplicate rows', () => {
  const partitionOf = (rows, split) =>
    prepare(frameOf(rows, TYPES), { target: 'y', split, candidates: [{ estimator: FOREST }] }, compute);
  const originals = rowsOf(300, noisy);

  test('do not flatter the metrics, and draw a warning', async () => {
    const job = await run(repeated(originals, 3), { estimator: FOREST });
    expect(job.metrics.accuracy).toBeLessThan(0.65);
    expect(job.warnings).toContainEqual({ code: 'duplicate_rows', message: expect.stringMatching(/^600 rows/) });
  });

  test('do not make a name look like a leak', async () => {
    const named = originals.map((row, at) => ({ ...row, name: `n${at}` }));
    expect(codesOf(await run(repeated(named, 3), { estimator: FOREST }))).not.toContain('target_leakage');
  });

  test.each([
    ['under different ids', undefined, (at) => ({ ticket: 1000 + 7 * at })],
    ['in different groups', { groupBy: 'shop' }, (at) => ({ shop: `s${at % 400}` })],
    ['at different times', { orderBy: 'day' }, (day) => ({ day })],
  ])('stay on one side of every split %s', (_, split, more) => {
    const rows = [...originals, ...originals.slice(0, 120).reverse()].map((row, at) => ({ ...row, ...more(at) }));
    const { rows: parts, experiment } = partitionOf(rows, split);
    for (const { train, held } of [
      { train: parts.training, held: parts.test },
      ...foldsOf(parts.training, experiment),
    ]) {
      const fitted = new Set(train.frame.numbers('a'));
      expect(held.frame.numbers('a').filter((value) => fitted.has(value))).toHaveLength(0);
    }
  });

  test.each([
    ['join all groups', { groupBy: 'shop' }, (copy, at) => ({ shop: `s${(copy + at) % 10}` })],
    ['all go back to the first day', { orderBy: 'day' }, (copy) => ({ day: dayOf(copy) })],
  ])("leave the job's own split as it is when they %s", async (_, split, more) => {
    const rows = [0, 1, 2].flatMap((copy) => originals.map((row, at) => ({ ...row, ...more(copy, at) })));
    const { warnings } = await run(rows, { estimator: FOREST, features: ['a', 'b'], split });
    expect(warnings).toContainEqual({ code: 'duplicate_rows', message: expect.stringContaining('may flatter') });
  });

  test('do not change the splits of a search that 0.1.0 began', () => {
    const rows = repeated(originals, 3);
    const { training, duplicates } = partition(frameOf(rows), {
      ...partitionOf(rows).experiment,
      hasFixedSplits: true,
    });
    expect(training.splitRule).toBeUndefined();
    expect(duplicates).toEqual({ count: 600, areTogether: false });
  });

  test.each([
    ['an oversampled class', [...originals, ...repeated(originals.filter(({ y }) => y).slice(0, 15), 12)]],
    ['a bootstrap sample', rowsOf(900, (random) => originals[random.integer(300)])],
    [
      'a lone measurement',
      repeated(
        originals.map(({ a, y }) => ({ a, y })),
        3,
      ),
    ],
    [
      'a lone text',
      repeated(
        originals.map(({ a, b, y }) => ({ review: `it took ${a} and cost ${b}`, y })),
        3,
      ),
    ],
    ['3% of a large table', rowsOf(50_000, noisy).flatMap((row, at) => (at % 33 === 0 ? [row, row] : [row]))],
    ['ten copies of each row', repeated(originals, 10)],
    ['copies of categorical rows', repeated(rowsOf(500, levels(8, 5)), 2)],
  ])('are found in %s', (_, rows) => {
    expect(partitionOf(rows).rows.duplicates.count).toBeGreaterThan(100);
  });

  const correlated = (random) => {
    const level = random.integer(12);
    const answers = Array.from({ length: 10 }, (_, at) => [`q${at}`, level + Number(random.next() < 0.15)]);
    return { ...Object.fromEntries(answers), y: Number(level > 5) };
  };
  test.each([
    ['few values', rowsOf(2000, levels(4, 4))],
    ['a lone count', rowsOf(1000, (random) => random.integer(400)).map((x) => ({ x, y: x % 2 }))],
    ['correlated answers', rowsOf(2000, correlated)],
    ['a small population', rowsOf(2000, (random) => originals[random.integer(60)])],
    ['a handful of copies', [...originals, ...originals.slice(0, 3)]],
  ])('are put down to chance with %s', (_, rows) => {
    expect(partitionOf(rows).rows.duplicates).toBeUndefined();
  });
});

describe('a test dataset', () => {
  const codesWith = async (rows, test) =>
    codesOf(await run(rows, { estimator: FOREST, split: { testDatasetId: 'other' }, testFrame: frameOf(test) }));

  test.each([
    ['measurements', noisy],
    ['categories', levels(6, 4)],
  ])('of %s draws a warning only if it holds training rows', async (_, make) => {
    const [rows, fresh] = [rowsOf(800, make), rowsOf(300, make, 2)];
    expect(await codesWith(rows, fresh)).not.toContain('test_rows_seen');
    expect(await codesWith(rows, [...fresh.slice(0, 100), ...rows.slice(0, 200)])).toContain('test_rows_seen');
  });
});

describe('groupBy', () => {
  const traits = (random) => Object.fromEntries(Array.from({ length: 80 }, (_, at) => [`t${at}`, random.normal()]));
  const patients = rowsOf(200, (random, at) => {
    const a = random.normal();
    return { ...traits(random), a, patient: `p${at}`, postcode: `z${at}`, y: Number(a + random.normal() > 0) };
  });
  const visits = Array(8).fill(patients).flat();
  const runOnVisits = (spec) =>
    run(
      visits.map((visit, at) => ({ ...visit, t0: visit.t0 + at / 1e6, a: visit.a + at / 1e6 })),
      { ...spec, split: { groupBy: 'patient' } },
    );

  test.each([
    ['early stopping', { type: 'GBTClassifier', params: { maxIter: 200, earlyStoppingRounds: 10 } }],
    ['calibration', { type: 'LinearSVC', params: { regParam: 0.01 } }],
  ])('reaches %s, so a model of noise is not confident', async (_, estimator) => {
    const { metrics, baseline } = await runOnVisits({ estimator, features: ['t*'] });
    expect(metrics.logLoss).toBeLessThan(baseline.logLoss + 0.1);
  });

  test("reaches target encoding, so a patient's own outcome is no feature", async () => {
    const features = ['a', { columns: ['postcode'], stages: [{ type: 'TargetEncoder' }] }];
    const { explanation } = await runOnVisits({ estimator: { type: 'LogisticRegression' }, features });
    expect(explanation.importances[0][0]).toBe('a');
  });
});

describe('rows in time order', () => {
  let level = 0;
  const walk = rowsOf(600, (random, at) => {
    const x = random.normal();
    return { day: dayOf(at), x, y: (level += random.normal()) + x };
  });
  const steady = walk.map((row, at) => ({ ...row, y: 3 * row.x + Math.sin(at * at) }));
  const trend = walk.map((row, at) => ({ ...row, y: at + row.x }));

  test.each([
    ['a date', walk, 'day'],
    ['a shuffled file', repeated(walk, 1), 'day'],
    ['a date with gaps', walk.map((row, at) => (at % 50 === 7 ? { ...row, day: null } : row)), 'day'],
    ['a sorted number', walk.map(({ x, y }, weeksOpen) => ({ weeksOpen, x, y })), 'weeksOpen'],
  ])('draw a warning that names orderBy and %s', async (_, rows, name) => {
    const { warnings } = await run(rows, { estimator: TREES });
    expect(warnings).toContainEqual({ code: 'time_ordered', message: expect.stringContaining(`orderBy to "${name}"`) });
  });

  test('draw none when order does not matter to the model, or is respected', async () => {
    expect(codesOf(await run(steady, { estimator: TREES }))).toEqual([]);
    expect(codesOf(await run(walk, { estimator: TREES, split: { orderBy: 'day' } }))).not.toContain('time_ordered');
  });

  test('a trend is no leak, in a date or a counter', async () => {
    expect(codesOf(await run(trend, { estimator: LINE }))).toEqual([]);
    const counted = trend.map(({ x, y }, lap) => ({ lap, x, y }));
    expect(codesOf(await run(counted, { estimator: LINE }))).toEqual([]);
  });

  test('early stopping validates on the latest rows, and the model still learns from them', async () => {
    const estimator = { ...TREES, params: { maxIter: 100, maxBins: 255, earlyStoppingRounds: 5 } };
    const job = await run(trend, { estimator, features: ['day'], split: { orderBy: 'day', test: 0 } });
    expect(Math.max(...job.evaluation.sample.predicted)).toBeGreaterThan(560);
  });
});

describe('refit: "all"', () => {
  const rows = rowsOf(100, (_, at) => ({ at, shop: at < 80 ? 'old' : 'new', y: at < 80 ? 0 : 100 + (at % 2) }));
  const spec = { estimator: { type: 'DecisionTreeRegressor' }, features: ['at', 'shop'] };
  const held = { split: { orderBy: 'at', testDatasetId: 'other' }, testFrame: frameOf(rows.slice(80)) };

  async function lastAnswer({ file, contract: { signature } }) {
    const session = await ModelSession.load(file, signature);
    const { predictions } = await session.run(packFrame(frameOf(rows.slice(-1)), signature));
    await session.release();
    return predictions[0];
  }

  test.each([
    ['a held-out share', rows, { split: { orderBy: 'at' } }],
    ['a test dataset', rows.slice(0, 80).map((row) => ({ ...row, y: row.at % 2 })), held],
  ])('learns from %s after measuring it', async (_, training, more) => {
    const plain = await run(training, { ...spec, ...more });
    const refitted = await run(training, { ...spec, ...more, refit: 'all' });
    expect(refitted.metrics).toEqual(plain.metrics);
    expect(await lastAnswer(plain)).toBeLessThan(2);
    expect(await lastAnswer(refitted)).toBeGreaterThan(99);
  });

  const refitted = { target: 'y', split: { orderBy: 'at' }, refit: 'all' };
  const amounts = rowsOf(200, (random, at) => ({ at, y: Math.exp(3 + random.normal()) }));

  test('uses every row in the automatic mode', async () => {
    const job = await runAutomatic(frameOf(amounts), { ...refitted, search: { maxTrials: 2 } }, compute);
    expect(codesOf(job)).not.toContain('fitted_on_sample');
  });

  test('keeps the log scale that a search chose, though a test row is negative', async () => {
    const frame = frameOf([...amounts, { at: 200, y: -50 }]);
    const { rows: parts, experiment, trials, context } = prepare(frame, { ...refitted, estimator: LINE }, compute);
    const trial = { ...trials[0], params: { ...trials[0].params, 'target.transform': 'log1p', 'target.min': 0 } };
    const { inputs } = await fitFinalModel(parts, experiment, { members: [{ trial, weight: 1 }] }, context);
    expect(inputs[0].range.max).toBe(200);
  });
});
