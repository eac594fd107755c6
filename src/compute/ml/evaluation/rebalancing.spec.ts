import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { runJob } from '../../../../test/support/training.js';
import { Random } from '../data/random.js';

const compute = useCompute(1);
const random = new Random(1);
const frame = frameOf(
  Array.from({ length: 2000 }, () => {
    const x = random.normal();
    const rare = Number(x + 2 * random.normal() > 3.7);
    const even = Number(x + random.normal() > 0.1);
    return { x, rare, even, three: rare ? 2 : even, byClass: rare ? 20 : 1, size: Math.exp(random.normal() + x) };
  }),
);

async function warningsFor({ params, ...spec }) {
  const estimator = { type: 'LogisticRegression', params };
  const { warnings } = await runJob(frame, { target: 'rare', features: ['x'], estimator, ...spec }, compute);
  return warnings.filter(({ code }) => code === 'rebalanced_probabilities');
}

test.each([
  [{ balance: 'weights' }, /of 1 is 0\.[34]\d, but its rate in the rows is 0\.0[3-6].*leave out balance/],
  [{ balance: 'undersample', weightCol: 'size' }, /leave out balance/],
  [{ balance: 'oversample', target: 'three' }, /of 2 is/],
  [{ weightCol: 'byClass' }, /leave out weightCol/],
  [{ params: { weightCol: 'byClass' } }, /leave out weightCol/],
])('%j warns that probabilities are no rates', async (spec, message) => {
  expect(await warningsFor(spec)).toMatchObject([{ message: expect.stringMatching(message) }]);
});

test.each([{}, { balance: 'weights', target: 'even' }, { weightCol: 'size' }])('%j does not', async (spec) => {
  expect(await warningsFor(spec)).toEqual([]);
});
