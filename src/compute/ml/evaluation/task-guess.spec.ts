import { frameOf } from '../../../../test/support/frames.js';
import { prepare } from '../../../../test/support/training.js';
import { Random } from '../data/random.js';
import { taskGuessWarnings } from './task-guess.js';

const random = new Random(1);
const shuffled = (count) => random.shuffle(Array.from({ length: count }, (_, at) => 100 + at));
const [few, many] = [shuffled(12), shuffled(60)];
const codeFrom = (codes) => (x) => codes[Math.floor(x * codes.length)];

function warningsFor(targetOf, { target = 'y', type = 'integer', ...spec } = {}) {
  const rows = Array.from({ length: 1000 }, () => random.next()).map((x) => ({
    x,
    noise: random.normal(),
    [target]: targetOf(x),
  }));
  const {
    rows: { training },
    experiment,
  } = prepare(frameOf(rows, { [target]: type }), { target, ...spec });
  return taskGuessWarnings(training, experiment);
}

test.each([
  ['small counts', (x) => Math.floor(5 * x * x), {}, 'set task to "regression"'],
  ['a dozen codes', codeFrom(few), {}, 'set task to "classification"'],
  ['codes stored as doubles', (x) => Math.floor(4 * x), { type: 'number' }, 'set task to "classification"'],
  ['many codes in no order', codeFrom(many), {}, 'set task to "classification"'],
  ['many values under the name of a code', () => random.integer(60), { target: 'branchId' }, '"branchId"'],
])('%s draw a warning', (_, targetOf, spec, advice) => {
  expect(warningsFor(targetOf, spec)).toEqual([{ code: 'task_guessed', message: expect.stringContaining(advice) }]);
});

test.each([
  ['two values', (x) => Math.round(x), {}],
  ['strings', (x) => `c${Math.floor(5 * x)}`, { type: 'category' }],
  ['a few fractions', (x) => Math.floor(8 * x) / 2, { type: 'number' }],
  ['ages', (x) => Math.round(20 + 50 * x + 3 * random.normal()), {}],
  ['ages that no feature explains', () => 20 + random.integer(60), {}],
  ['wide-ranging amounts', (x) => Math.round(1e6 * x), {}],
  ['amounts that are mostly 0', (x) => (x < 0.8 ? 0 : 1 + random.integer(500)), {}],
  ['codes with a task', codeFrom(few), { task: 'regression' }],
  ['codes with a metric', codeFrom(few), { metric: 'mae' }],
  ['codes with an estimator', codeFrom(few), { estimator: { type: 'GBTRegressor' } }],
])('%s draw none', (_, targetOf, spec) => {
  expect(warningsFor(targetOf, spec)).toEqual([]);
});
