import { outputCount } from '../../data/task.js';
import { rowWeightsOf } from '../weighted-sums/column-profile.js';
import { widthOf } from '../../data/matrix.js';
import { defineEstimator, type FitContext, type FittedEstimator, type TrainingSet } from '../estimator.js';
import { convergenceWarnings } from '../linear/convergence.js';
import { addProbabilities, probabilitiesOf } from '../linear/probabilities.js';
import { Random } from '../../data/random.js';
import { validationRows } from '../trees/validation-rows.js';
import { FittedNetwork, withFoldedScales } from './fitted-network.js';
import { slopeImportances } from './importances.js';
import { initialWeights } from './initial-weights.js';
import { chooseInputs } from './inputs.js';
import { Layout } from './layout.js';
import { hiddenSizesOf, perceptronParams, type PerceptronParams } from './params.js';
import { describeTargets } from './targets.js';
import { solve } from './training/solvers.js';
import { storeRows } from './training/stored-rows.js';

export const multilayerPerceptronClassifier = defineEstimator({
  type: 'MultilayerPerceptronClassifier',
  task: 'classification',
  description: 'A feed-forward neural network with a softmax output.',
  params: perceptronParams,
  encoding: 'indicators',
  needsScaling: true,
  differences: [
    'layers is optional, and hiddenLayers gives the hidden sizes alone. If neither end of layers fits the data, it is taken as hidden sizes.',
    'activation, regParam, weightCol, the embeddings, and the solver adam with its parameters are additions. There is no initialWeights or thresholds parameter.',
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
  const seed = params.seed ?? context.seed;
  const { weights, validation } = holdOut(data, params, seed);
  const layout = new Layout(chooseInputs(features, weights, params), [...hidden, outputs], params.learnInputScales);
  const targets = describeTargets(data, weights);
  const problem = {
    layout,
    activation,
    loss: targets.loss,
    training: storeRows(compute.arena, data, weights, layout, targets),
    validation: validation && storeRows(compute.arena, validation, validation.weights, layout, targets),
  };

  const random = new Random(seed);
  const start = initialWeights(layout, params, targets.baseline, random);
  const solverContext = { compute, random, onProgress: (done: number) => context.onProgress(done) };
  const { position, iterations, converged, rounds } = solve(problem, start, params, solverContext);
  const importances = slopeImportances(problem, position, featureCount, solverContext);
  context.onProgress(1);
  return {
    // Training saw the weights as floats, so rounding them loses nothing and halves the file.
    network: new FittedNetwork(withFoldedScales(position, layout).map(Math.fround), layout, activation, targets),
    importances,
    size: position.length,
    details: { layers: [featureCount, ...hidden, outputs].join(', '), iterations, ...(rounds && { rounds }) },
    warnings: [...warnings, ...convergenceWarnings(converged, params.maxIter)],
  };
}

/** Returns the weights of the rows to learn from, and the rows to stop early on if there are any. */
function holdOut(
  data: TrainingSet,
  { solver, earlyStoppingRounds, validationFraction }: PerceptronParams,
  seed: number,
): { weights: Float64Array; validation?: Required<NonNullable<TrainingSet['validation']>> } {
  const weights = rowWeightsOf(data.features.rowCount, data.weights);
  if (solver !== 'adam' || !earlyStoppingRounds) return { weights };
  if (data.validation) {
    const { features, target, weights: given = new Float64Array(target.length).fill(1) } = data.validation;
    if (given.some((weight) => weight > 0)) return { weights, validation: { features, target, weights: given } };
  }
  const [kept, held] = [weights.slice(), new Float64Array(weights.length)];
  for (const row of validationRows(data, validationFraction, seed)) [kept[row], held[row]] = [0, weights[row]];
  if (![kept, held].every((side) => side.some((weight) => weight > 0))) return { weights };
  return { weights: kept, validation: { features: data.features, target: data.target, weights: held } };
}
