import { outputCount } from '../../data/task.js';
import { rowWeightsOf } from '../weighted-sums/column-profile.js';
import { widthOf } from '../../data/matrix.js';
import { defineEstimator, type FitContext, type FittedEstimator, type TrainingSet } from '../estimator.js';
import { convergenceWarnings } from '../linear/convergence.js';
import { addProbabilities, probabilitiesOf } from '../linear/probabilities.js';
import { Random } from '../../data/random.js';
import { FittedNetwork } from './fitted-network.js';
import { slopeImportances } from './importances.js';
import { initialWeights } from './initial-weights.js';
import { chooseInputs, storeInputs } from './inputs.js';
import { Layout } from './layout.js';
import { hiddenSizesOf, perceptronParams, type PerceptronParams } from './params.js';
import { solve } from './solvers.js';
import { storeTargets, type Targets } from './targets.js';

export const multilayerPerceptronClassifier = defineEstimator({
  type: 'MultilayerPerceptronClassifier',
  task: 'classification',
  description: 'A feed-forward neural network with a softmax output.',
  params: perceptronParams,
  encoding: 'indicators',
  needsScaling: true,
  differences: [
    'layers is optional, and hiddenLayers gives the hidden sizes alone. If neither end of layers fits the data, it is taken as hidden sizes.',
    'activation, regParam, weightCol and the solver adam are additions. There is no initialWeights or thresholds parameter.',
    'Features are scaled inside the network, and those that were constant in training are ignored.',
    'The starting weights differ, so a seed does not give the same network as in Spark.',
    'blockSize matters only to adam.',
  ],
  fit(data, params, context) {
    const { network, ...findings } = context.compute.arena.scope(() => train(data, params, context));
    const classCount = outputCount(data.task);
    return {
      predict: (features) => probabilitiesOf(network.margins(features), classCount),
      addToGraph: (graph, features) => addProbabilities(graph, network.addToGraph(graph, features), classCount),
      ...findings,
    };
  },
});

export const multilayerPerceptronRegressor = defineEstimator({
  type: 'MultilayerPerceptronRegressor',
  task: 'regression',
  description:
    'A feed-forward neural network with one linear output, fitted to the squared error of the standardized target.',
  params: perceptronParams,
  encoding: 'indicators',
  needsScaling: true,
  differences: ['Spark has no such estimator. Its parameters are those of MultilayerPerceptronClassifier.'],
  fit(data, params, context) {
    const { network, ...findings } = context.compute.arena.scope(() => train(data, params, context));
    return {
      predict: (features) => network.margins(features),
      addToGraph: (graph, features) => network.addToGraph(graph, features),
      ...findings,
    };
  },
});

function train(
  data: TrainingSet,
  params: PerceptronParams,
  context: FitContext,
): { network: FittedNetwork } & Pick<FittedEstimator, 'importances' | 'size' | 'details' | 'warnings'> {
  const { features } = data;
  const { compute } = context;
  const { activation } = params;
  const [featureCount, outputs] = [widthOf(features.blocks), outputCount(data.task)];
  const { hidden, warnings } = hiddenSizesOf(params, featureCount, outputs);
  const weights = rowWeightsOf(features.rowCount, data.weights);
  const inputs = chooseInputs(features, weights);
  const layout = new Layout(inputs.dense.length, inputs.sparse.length, [...hidden, outputs]);
  const targets = storeTargets(compute.arena, data, weights);
  const problem = { ...targets, layout, activation, inputs: storeInputs(compute.arena, features, weights, inputs) };

  const random = new Random(params.seed ?? context.seed);
  const start = initialWeights(layout, inputs, activation, targets.baseline, random);
  const solverContext = { compute, random, onProgress: (done: number) => context.onProgress(done) };
  const { position, iterations, converged } = compute.arena.scope(() => solve(problem, start, params, solverContext));
  const importances = slopeImportances(problem, position, { inputs, featureCount }, solverContext);
  restoreTargetUnits(position, layout, targets);
  context.onProgress(1);
  return {
    network: new FittedNetwork(position, layout, inputs, features.blocks, activation),
    importances,
    size: position.length,
    details: { layers: [featureCount, ...hidden, outputs].join(', '), iterations },
    warnings: [...warnings, ...convergenceWarnings(converged, params.maxIter)],
  };
}

function restoreTargetUnits(position: Float64Array, { layers, denseLength }: Layout, { center, scale }: Targets): void {
  const last = layers[layers.length - 1];
  // Without hidden layers, the weights of the sparse inputs belong to the output layer too.
  const end = layers.length === 1 ? position.length : denseLength;
  for (let at = last.weights; at < end; at++) position[at] *= scale;
  position[last.biases] += center;
}
