import { denseRows, sparseRows, trainingSet, useCompute } from '../../../../../../test/support/estimators.js';
import { Random } from '../../../data/random.js';
import { FittedNetwork, withFoldedScales } from '../fitted-network.js';
import { slopeImportances } from '../importances.js';
import { initialWeights } from '../initial-weights.js';
import { chooseInputs } from '../inputs.js';
import { Layout, partOf } from '../layout.js';
import { ACTIVATIONS } from '../params.js';
import { describeTargets } from '../targets.js';
import { withTrainee } from './backpropagation.js';
import { Dropout } from './dropout.js';
import { objectiveOf } from './solvers.js';
import { storeRows } from './stored-rows.js';

const compute = useCompute();
const EMBEDDED = { embeddingSize: 4, frequencyScale: 0.3, learnInputScales: true };

/** Four dense columns, the last mostly 0, and a sparse block of four columns from two sources. */
function matrixOf(rows) {
  const feature = (index) => ({ name: `s${index}`, source: `s${index % 2}` });
  const sparse = { ...sparseRows(rows.map((row) => row.slice(4))), feature };
  return { rowCount: rows.length, blocks: [denseRows(rows.map((row) => row.slice(0, 4))), sparse] };
}

function setUp({ classCount = 0, rowCount = 71, hidden = [18, 5], ...params }) {
  const random = new Random(classCount);
  const cell = (_, column) => (column < 3 || column === 7 || random.next() < 0.15 ? random.normal() : 0);
  const rows = Array.from({ length: rowCount }, () => Array.from({ length: 8 }, cell));
  const target = rows.map(() => (classCount ? random.integer(classCount) : random.normal()));
  const data = trainingSet({ features: matrixOf(rows), target, classCount, weights: rows.map(() => random.next()) });
  const inputs = chooseInputs(data.features, data.weights, params);
  const layout = new Layout(inputs, [...hidden, classCount || 1], params.learnInputScales);
  const targets = describeTargets(data, data.weights);
  const training = storeRows(compute.arena, data, data.weights, layout, targets);
  const problem = { layout, activation: params.activation, loss: targets.loss, training };
  // The noise moves the scales off 1, and keeps a row whose units are all off from sitting on the kink of relu.
  const position = initialWeights(layout, params, targets.baseline, random).map((value) => value + 0.1 * random.next());
  const marginsAt = (moved, matrix = data.features) =>
    new FittedNetwork(withFoldedScales(moved, layout), layout, params.activation, { center: 0, scale: 1 }).margins(
      matrix,
    );
  return { random, rows, problem, position, marginsAt };
}

const spansOf = ({ layers, scales, waves, table }) =>
  [...layers.flatMap(({ weights, biases }) => [weights, biases]), scales, waves, table].filter(
    ({ length }) => length > 0,
  );

/** Compares the gradient with a central difference, along a random direction in each part of the parameters. */
function expectGradient({ random, problem, position }, gradient, lossAt, step, digits) {
  for (const span of spansOf(problem.layout)) {
    const direction = new Float64Array(position.length);
    partOf(direction, span).set(Array.from({ length: span.length }, () => random.normal()));
    const [below, above] = [-step, step].map((by) => lossAt(position.map((weight, at) => weight + by * direction[at])));
    const slope = direction.reduce((sum, share, at) => sum + share * gradient[at], 0);
    expect(slope).toBeCloseTo((above - below) / (2 * step), digits);
  }
}

test.each([
  ...ACTIVATIONS.flatMap((activation) => [0, 3].map((classCount) => ({ activation, classCount }))),
  { activation: 'silu', classCount: 3, ...EMBEDDED },
  { activation: 'tanh', hidden: [], ...EMBEDDED },
  { activation: 'tanh', frequencyScale: 0.3, learnInputScales: true },
  { activation: 'tanh', rowCount: 600, hidden: [260], ...EMBEDDED },
])('the gradient matches finite differences of the loss in doubles, with %j', (options) => {
  const setup = setUp(options);
  const { problem, position, marginsAt } = setup;
  const { rows, targets, rowWeights } = problem.training;
  const outputs = options.classCount || 1;
  const lossOf = (own, label) =>
    outputs > 1
      ? Math.log(own.reduce((sum, margin) => sum + Math.exp(margin), 0)) - own[label]
      : (own[0] - label) ** 2 / 2;
  const lossAt = (moved) => {
    const margins = marginsAt(moved);
    const weighted = (row) =>
      rowWeights[row] * lossOf(margins.subarray(row * outputs, (row + 1) * outputs), targets[row]);
    return rows.reduce((sum, row) => sum + weighted(row), 0) / rows.length;
  };
  const gradient = new Float64Array(position.length);
  const value = withTrainee(compute, problem, position, (trainee) =>
    objectiveOf(problem, trainee, 0).evaluate(position, gradient),
  );
  // Training computes in floats, and its sine is off by up to 4e-6.
  expect(value / lossAt(position)).toBeCloseTo(1, 4);
  expectGradient(setup, gradient, lossAt, 1e-7, options.rowCount ? 3 : 4);
});

test('with dropout, the gradient matches finite differences of the loss under the same masks', () => {
  const setup = setUp({ activation: 'silu', ...EMBEDDED });
  const { problem, position } = setup;
  const { training: data } = problem;
  const passAt = (moved, rate = 0.3) =>
    withTrainee(compute, problem, moved, ({ open, gradient }) => {
      const dropout = new Dropout(rate, new Random(1));
      const loss = open({ purpose: 'gradient', data, largestBatch: 100, dropout }).pass(data.rows);
      return { loss, gradient: gradient.slice() };
    });
  expect(passAt(position).loss).not.toBeCloseTo(passAt(position, 0).loss, 2);
  expectGradient(setup, passAt(position).gradient, (moved) => passAt(moved).loss, 1e-3, 2);
});

test.each([{}, EMBEDDED])('importances are mean finite differences of the prediction, with %j', (params) => {
  const { random, rows, problem, position, marginsAt } = setUp({ activation: 'tanh', ...params });
  const importances = slopeImportances(problem, position, 8, { compute, random });
  const before = marginsAt(position);
  for (const { feature, scale, deviation } of problem.layout.inputs.byBlock.flat()) {
    const after = marginsAt(position, matrixOf(rows.map((row) => row.with(feature, row[feature] + 1e-7 * scale))));
    const total = after.reduce(
      (sum, margin, row) => sum + problem.training.rowWeights[row] * Math.abs(margin - before[row]),
      0,
    );
    expect(importances[feature]).toBeCloseTo((deviation * total) / 1e-7 / rows.length, 4);
  }
});
