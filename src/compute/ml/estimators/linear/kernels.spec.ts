import { denseRows, sparseRows, useCompute } from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { DataLoss } from './data-loss.js';
import { buildDesignMatrix } from './design/design-matrix.js';
import { gramMatrix } from './design/gram-matrix.js';

const compute = useCompute();
const random = new Random(1);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const closeTo = (values, digits) => Array.from(values, (value) => expect.closeTo(value, digits));

// Enough rows for several tasks, and not a whole number of tiles.
const rowCount = 5003;
const dense = Array.from({ length: rowCount }, () => [random.normal(), 3 + random.next(), 2 * random.normal()]);
const sparse = dense.map(() => [0, 0, 0, 0].map(() => (random.next() < 0.3 ? random.normal() : 0)));
const rows = dense.map((row, index) => [...row, ...sparse[index], 1]);
const weights = Float64Array.from(rows, () => random.integer(3));
const totalWeight = sum(weights);
const mean = (valueOf) => sum(rows.map((row, index) => weights[index] * valueOf(row, index))) / totalWeight;

function withDesign(work, on = compute) {
  const features = { rowCount, blocks: [sparseRows(sparse), denseRows(dense)] };
  return on.arena.scope(() => work(buildDesignMatrix(on, features, { weights, centered: false })));
}

function crossEntropy(margins, label) {
  const highest = Math.max(...margins);
  const logTotal = highest + Math.log(sum(margins.map((margin) => Math.exp(margin - highest))));
  const slopes = margins.map((margin, index) => Math.exp(margin - logTotal) - Number(index === label));
  return { value: logTotal - margins[label], slopes };
}

const SMOOTHING = 0.3;
const REFERENCES = {
  squared: ([margin], target) => ({ value: (margin - target) ** 2 / 2, slopes: [margin - target] }),
  logistic([margin], label) {
    const { value, slopes } = crossEntropy([0, margin], label);
    return { value, slopes: [slopes[1]] };
  },
  softmax: crossEntropy,
  hinge([margin], label) {
    const sign = 2 * label - 1;
    const shortfall = 1 - sign * margin;
    if (shortfall <= -SMOOTHING) return { value: 0, slopes: [0] };
    if (shortfall >= SMOOTHING) return { value: shortfall, slopes: [-sign] };
    const depth = shortfall + SMOOTHING;
    return { value: depth ** 2 / (4 * SMOOTHING), slopes: [(-sign * depth) / (2 * SMOOTHING)] };
  },
};

test('columns have their weighted means and deviations, dense ones first', () => {
  const { columns } = withDesign((design) => design);
  expect(columns.map(({ feature }) => feature)).toEqual([4, 5, 6, 0, 1, 2, 3]);
  for (const [j, column] of columns.entries()) {
    expect(column.mean).toBeCloseTo(
      mean((row) => row[j]),
      12,
    );
    expect(column.deviation ** 2).toBeCloseTo(
      mean((row) => (row[j] - column.mean) ** 2),
      12,
    );
  }
});

test.each([
  ['squared', 1, 1],
  ['logistic', 1, 1],
  ['logistic', 1, 500],
  ['softmax', 3, 1],
  ['softmax', 3, 500],
  ['hinge', 1, 0.5],
])('%s loss with %i outputs and weights of size %i matches a plain reference', (loss, outputs, size) => {
  const target = Float64Array.from(rows, () => random.integer(Math.max(outputs, 2)));
  const model = Array.from({ length: rows[0].length * outputs }, () => size * random.normal());
  const marginsOf = (row) =>
    Array.from({ length: outputs }, (_, k) => sum(row.map((x, j) => x * model[j * outputs + k])));
  const expected = rows.map((row, index) => REFERENCES[loss](marginsOf(row), target[index]));
  const slopeAt = (_, at) => mean((row, index) => row[Math.floor(at / outputs)] * expected[index].slopes[at % outputs]);
  withDesign((design) => {
    const dataLoss = new DataLoss(design, { loss, outputs, target });
    dataLoss.weights.set(model);
    dataLoss.smoothing = SMOOTHING;
    const { value, gradient } = dataLoss.evaluate();
    expect(value / mean((_, index) => expected[index].value)).toBeCloseTo(1, 13);
    expect([...gradient]).toEqual(closeTo(model.map(slopeAt), 12));
  });
});

test('row margins match a plain reference', () => {
  const model = rows[0].map(() => random.normal());
  const weighted = (values) => values.filter((_, index) => weights[index] > 0);
  withDesign((design) => {
    const dataLoss = new DataLoss(design, { loss: 'squared', outputs: 1, target: new Float64Array(rowCount) });
    const margins = compute.arena.allocate(Float64Array, design.rows.weights.length);
    dataLoss.weights.set(model);
    dataLoss.writeMargins(margins);
    expect(weighted([...margins])).toEqual(
      closeTo(
        weighted(rows).map((row) => sum(row.map((x, j) => x * model[j]))),
        12,
      ),
    );
  });
});

const gramOf = (design) => gramMatrix(design, design.rows.weights).flatMap((row) => [...row]);

test('the Gram matrix matches a plain reference', () => {
  const expected = rows[0].flatMap((_, i) => rows[0].map((_, j) => mean((row) => row[i] * row[j])));
  expect(withDesign(gramOf)).toEqual(closeTo(expected, 11));
});

describe('beyond 2 GiB', () => {
  const crowded = useCompute();
  crowded.arena.allocate(Float64Array, 2 ** 28);

  test('pointers still work', () => {
    const target = Float64Array.from(rows, (_, index) => index % 3);
    const run = (design) => {
      const dataLoss = new DataLoss(design, { loss: 'softmax', outputs: 3, target });
      dataLoss.weights.set(dataLoss.weights.map((_, index) => Math.sin(index)));
      return [...dataLoss.evaluate().gradient, ...gramOf(design)];
    };
    expect(withDesign(run, crowded)).toEqual(withDesign(run));
  });
});
