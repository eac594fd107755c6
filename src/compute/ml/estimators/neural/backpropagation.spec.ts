import { denseRows, trainingSet, useCompute } from '../../../../../test/support/estimators.js';
import { Random } from '../../data/random.js';
import { Backpropagation } from './backpropagation.js';
import { FittedNetwork } from './fitted-network.js';
import { initialWeights } from './initial-weights.js';
import { chooseInputs, storeInputs } from './inputs.js';
import { Layout } from './layout.js';
import { ACTIVATIONS } from './params.js';
import { objectiveOf } from './solvers.js';
import { storeTargets } from './targets.js';

const compute = useCompute();

describe.each(ACTIVATIONS)('%s', (activation) => {
  test.each([0, 3])('the slopes with %d classes match finite differences of the loss in doubles', (classCount) => {
    const random = new Random(classCount);
    const cell = (_, column) => (column < 3 || random.next() < 0.15 ? random.normal() : 0);
    const rows = Array.from({ length: 71 }, () => Array.from({ length: 6 }, cell));
    const features = { rowCount: rows.length, blocks: [denseRows(rows)] };
    const target = Float64Array.from(rows, () => (classCount ? random.integer(classCount) : random.normal()));
    const weights = Float64Array.from(rows, () => random.next());
    const outputs = classCount || 1;

    const inputs = chooseInputs(features, weights);
    const layout = new Layout(inputs.dense.length, inputs.sparse.length, [18, 5, outputs]);
    const targets = storeTargets(compute.arena, trainingSet({ target, classCount }), weights);
    const problem = { ...targets, layout, activation, inputs: storeInputs(compute.arena, features, weights, inputs) };
    const position = initialWeights(layout, inputs, activation, targets.baseline, random);
    // Biases away from 0 keep a row whose units are all off from sitting on the kink of relu.
    for (const { biases, units } of layout.layers)
      for (let unit = 0; unit < units; unit++) position[biases + unit] += 0.1;
    const gradient = new Float64Array(layout.length);
    const value = objectiveOf(new Backpropagation(compute, problem, rows.length), 0).evaluate(position, gradient);

    const lossAt = (moved) => {
      const margins = new FittedNetwork(moved, layout, inputs, features.blocks, activation).margins(features);
      const lossOf = (own, label) =>
        classCount
          ? Math.log(own.reduce((sum, margin) => sum + Math.exp(margin), 0)) - own[label]
          : (own[0] - label) ** 2 / 2;
      const losses = rows.map((_, row) =>
        lossOf(margins.subarray(row * outputs, (row + 1) * outputs), targets.targets[row]),
      );
      return losses.reduce((sum, loss, row) => sum + loss * targets.rowWeights[row], 0) / rows.length;
    };
    expect([inputs.dense.length, inputs.sparse.length]).toEqual([3, 3]);
    expect(value).toBeCloseTo(lossAt(position), 5);
    for (let probe = 0; probe < 8; probe++) {
      const direction = position.map(() => random.normal());
      const [below, above] = [-1e-7, 1e-7].map((step) =>
        lossAt(position.map((weight, at) => weight + step * direction[at])),
      );
      expect(gradient.reduce((sum, slope, at) => sum + slope * direction[at], 0)).toBeCloseTo(
        (above - below) / 2e-7,
        5,
      );
    }
  });
});
