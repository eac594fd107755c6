import { Random } from '../../data/random.js';
import { REGRESSION } from '../../data/task.js';
import { decide } from '../../pipeline/predictor.js';
import { measure } from '../evaluation.js';
import { tallyPredictions } from '../metrics/classification.js';
import { decisionInfluences, rankingInfluences } from './influence.js';
import { metricIntervals } from './metric-intervals.js';

/** With COVERAGE_DRAWS set, the simulation draws that many test sets in every setting, and prints each metric's coverage. */
const DRAWS = Number(process.env.COVERAGE_DRAWS ?? 200);
const taskOf = (classCount) =>
  classCount ? { kind: 'classification', classes: [...Array(classCount).keys()] } : REGRESSION;
const intervalsOf = ({ predictions, ...examples }) =>
  metricIntervals(examples, predictions, measure(examples.target, predictions));

/** Draws test rows for a fixed model. `shared` is the part of its error that a group, or rows near in time, have in common. */
function draw(random, rowCount, { classCount, rarity = 0, weighted, kind, skewed }) {
  const task = taskOf(classCount);
  const [values, keys, weights] = [0, 1, 2].map(() => new Float64Array(rowCount));
  const outputs = [];
  let shared = random.normal();
  for (let row = 0; row < rowCount; row++) {
    keys[row] = kind === 'groups' ? Math.floor(row / 10) : row;
    if (kind === 'time') shared = 0.9 * shared + Math.sqrt(0.19) * random.normal();
    else if (!kind || row % 10 === 0) shared = random.normal();
    weights[row] = Math.exp(random.normal());
    if (classCount) {
      const scores = task.classes.map((at) => 1.5 * random.normal() - rarity * at);
      const noisy = scores.map((score, at) => score + random.normal() + (at === 1 ? 1.5 * shared : 0));
      values[row] = noisy.indexOf(Math.max(...noisy));
      const total = scores.reduce((sum, score) => sum + Math.exp(score), 0);
      outputs.push(...scores.map((score) => Math.exp(score) / total));
    } else {
      const [signal, noise] = [random.normal(), 0.6 * shared + 0.4 * random.normal()];
      values[row] = skewed ? Math.exp(0.5 * signal + noise) : 20 + signal + noise;
      outputs.push(skewed ? Math.exp(0.5 * signal + 0.26) : 20 + signal);
    }
  }
  return {
    target: { task, values, weights: weighted ? weights : undefined },
    splitRule: kind && { kind, keys },
    predictions: decide(Float64Array.from(outputs), task, 0.5),
  };
}

const QUICK = [
  ['two classes', 30, { classCount: 2 }],
  ['a quantity', 30, {}],
  ['a weighted quantity', 300, { weighted: true }],
  ['a quantity in groups', 300, { kind: 'groups' }],
  ['a quantity in time', 500, { kind: 'time' }],
];
const SLOW = [
  ['two classes', 300, { classCount: 2 }],
  ['a rare class', 300, { classCount: 2, rarity: 4.5 }],
  ['five classes', 300, { classCount: 5, rarity: 0.4 }],
  ['weighted classes', 300, { classCount: 2, weighted: true }],
  ['classes in groups', 300, { classCount: 2, kind: 'groups' }],
  ['classes in time', 500, { classCount: 2, kind: 'time' }],
  ['a quantity', 300, {}],
  ['a skewed quantity', 300, { skewed: true }],
];

test.each(process.env.COVERAGE_DRAWS ? [...QUICK, ...SLOW] : QUICK)(
  'the intervals of %s on %i rows cover the true metrics',
  (name, rowCount, shape) => {
    const random = new Random(1);
    const population = draw(random, DRAWS * rowCount * (rowCount < 100 ? 10 : 1), shape);
    const truth = measure(population.target, population.predictions);
    const drawn = Array.from({ length: DRAWS }, () => intervalsOf(draw(random, rowCount, shape)));
    const coverage = Object.entries(truth).map(([metric, value]) => {
      const intervals = drawn.flatMap((all) => all[metric] ?? []);
      return [
        metric,
        intervals.filter(({ lower, upper }) => lower <= value && value <= upper).length / intervals.length,
      ];
    });
    if (process.env.COVERAGE_DRAWS)
      process.stdout.write(
        `${name}, ${rowCount}: ${coverage.map(([metric, share]) => `${metric} ${share.toFixed(3)}`).join(', ')}\n`,
      );
    // 200 draws measure a coverage to about 0.02, and skewed errors lower it. The mean's limit catches intervals that are far too wide.
    expect(coverage.filter(([, share]) => share < 0.85)).toEqual([]);
    expect(coverage.reduce((sum, [, share]) => sum + share / coverage.length, 0)).toBeLessThan(0.99);
  },
);

test.each([2, 4])("a row's influence is the derivative by its weight, with %i classes and ties", (classCount) => {
  const { target, predictions } = draw(new Random(2), 50, { classCount, weighted: true });
  const probabilities = predictions.probabilities.map((share) => Math.round(share * 10) / 10);
  const rows = {
    truth: target.values,
    predicted: predictions.values,
    probabilities,
    classCount,
    weights: target.weights,
  };
  const onDecision = decisionInfluences(rows, tallyPredictions(rows));
  const onRanking = rankingInfluences(rows, classCount === 2 ? [1] : target.task.classes);
  const metricsWith = (weights) => measure({ ...target, weights }, { ...predictions, probabilities });
  const base = metricsWith(target.weights);
  target.weights.forEach((weight, row) => {
    const moved = metricsWith(target.weights.with(row, weight + 1e-6));
    for (const name of Object.keys(base).filter((name) => name !== 'logLoss'))
      expect((onRanking[name] ?? onDecision(name))(row)).toBeCloseTo((moved[name] - base[name]) / 1e-6, 5);
  });
});

describe('20 rows without a mistake', () => {
  const values = Float64Array.from({ length: 20 }, (_, row) => row % 2);
  const perfect = {
    target: { task: taskOf(2), values },
    predictions: { values, probabilities: Float64Array.from([...values].flatMap((value) => [1 - value, value])) },
  };

  test('leave room for mistakes in every metric', () => {
    const ofClasses = intervalsOf(perfect);
    const ofQuantity = intervalsOf({ target: { task: REGRESSION, values }, predictions: { values } });
    // The exact binomial bound is 0.83.
    expect(ofClasses.accuracy).toEqual({ lower: expect.closeTo(0.83, 1.5), upper: 1 });
    const widths = [ofClasses, ofQuantity].flatMap(Object.values).map(({ lower, upper }) => upper - lower);
    expect(widths.filter((width) => width > 0.04)).toHaveLength(18);
  });

  test('say less when they are four groups, and nothing when they are one', () => {
    const grouped = (count) =>
      intervalsOf({ ...perfect, splitRule: { kind: 'groups', keys: values.map((_, row) => row % count) } });
    expect(grouped(4).accuracy.lower).toBeLessThan(0.5);
    expect(grouped(1)).toBeUndefined();
  });
});
