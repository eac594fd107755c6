import { z } from 'zod';
import { TrainingError } from '../../data/errors.js';
import { isBinary, outputCount } from '../../data/task.js';
import { defineEstimator, type FitContext, type FittedEstimator, type TrainingSet } from '../estimator.js';
import { withRole } from '../parameter-roles.js';
import { minimize } from '../optimize/minimize.js';
import { dot } from '../optimize/vectors.js';
import { convergenceWarnings } from './convergence.js';
import { buildDesignMatrix } from './design/design-matrix.js';
import { LinearModel } from './linear-model.js';
import { LinearObjective } from './linear-objective.js';
import { COLLINEAR_DIFFERENCE, linearDifferences, linearParams } from './params.js';
import { addProbabilities, probabilitiesOf } from './probabilities.js';

/** The initial prior of a class without rows. Its gradient is equally small, so its intercept stays finite. */
const SMALLEST_SHARE = 1e-12;
const SMALLEST_CURVATURE = 1e-3;

const schema = z.strictObject({
  ...linearParams,
  threshold: withRole(
    'decisionThreshold',
    z
      .number()
      .min(0)
      .max(1)
      .default(0.5)
      .describe('With two classes, the positive one is predicted when its probability is above this.'),
  ),
  family: z
    .enum(['auto', 'binomial', 'multinomial'])
    .default('auto')
    .describe(
      'binomial fits one set of weights for two classes, and multinomial one set a class. auto goes by the number of classes.',
    ),
});
type Params = z.output<typeof schema>;

export const logisticRegression = defineEstimator({
  type: 'LogisticRegression',
  task: 'classification',
  description: 'A linear model of class probabilities, binary or multinomial, with an elastic net penalty.',
  params: schema,
  encoding: 'indicators',
  differences: [
    ...linearDifferences,
    COLLINEAR_DIFFERENCE,
    'family "multinomial" on two classes reports one set of coefficients, the difference of the two.',
    'There is no thresholds parameter, and there are no bounds on coefficients or intercepts.',
  ],
  fit(data, params, context) {
    const { model, ...findings } = context.compute.arena.scope(() => train(data, params, context));
    context.onProgress(1);
    const outputs = model.hyperplanes.length;
    return {
      predict: (features) => probabilitiesOf(model.margins(features), outputs),
      addToGraph: (graph, features) => addProbabilities(graph, model.addToGraph(graph, features), outputs),
      ...(isBinary(data.task) && { threshold: params.threshold }),
      coefficients: model.coefficients(),
      ...findings,
    };
  },
});

function train(
  { features, target, task, weights }: TrainingSet,
  params: Params,
  context: FitContext,
): { model: LinearModel } & Pick<FittedEstimator, 'importances' | 'warnings'> {
  const { regParam, elasticNetParam, standardization, maxIter, tol } = params;
  const classCount = outputCount(task);
  const binomial = isBinomial(params.family, classCount);
  const design = buildDesignMatrix(context.compute, features, { weights, centered: params.fitIntercept });
  const shares = classShares(target, design.rows.weights, classCount);
  const objective = new LinearObjective(design, {
    loss: binomial ? 'logistic' : 'softmax',
    outputs: binomial ? 1 : classCount,
    target,
    penalty: { l1: regParam * elasticNetParam, l2: regParam * (1 - elasticNetParam), standardization },
    curvature: Math.max(...shares.map((share) => share * (1 - share)), SMALLEST_CURVATURE),
  });
  const start = objective.start(binomial ? [Math.log(shares[1] / shares[0])] : shares.map(Math.log));
  const minimum = minimize(objective, start, { maxIter, tol, onProgress: (done) => context.onProgress(done) });
  const model = identified(objective.modelAt(minimum.position));
  return {
    model,
    importances: model.importances(design.columns),
    warnings: convergenceWarnings(minimum.converged, maxIter),
  };
}

function isBinomial(family: Params['family'], classCount: number): boolean {
  if (family === 'binomial' && classCount > 2) {
    throw new TrainingError(
      'too_many_classes',
      `family "binomial" needs two classes, and the target has ${classCount}. Use "multinomial" or "auto".`,
    );
  }
  return classCount === 2 && family !== 'multinomial';
}

function classShares(target: Float64Array, rowWeights: Float64Array, classCount: number): number[] {
  const shares = new Float64Array(classCount);
  for (let row = 0; row < target.length; row++) shares[target[row]] += rowWeights[row];
  return Array.from(shares, (share) => Math.max(share, SMALLEST_SHARE));
}

/**
 * Makes the softmax model identifiable, since only differences of margins matter. Two classes get one hyperplane, their
 * difference. More classes get intercepts that sum to 0.
 */
function identified(model: LinearModel): LinearModel {
  const { centers, hyperplanes } = model;
  if (hyperplanes.length === 1) return model;
  if (hyperplanes.length === 2) {
    const [negative, positive] = hyperplanes;
    const weights = positive.weights.map((weight, feature) => weight - negative.weights[feature]);
    return new LinearModel(centers, [{ bias: positive.bias - negative.bias, weights }]);
  }
  const intercepts = hyperplanes.reduce((sum, { bias, weights }) => sum + bias - dot(weights, centers), 0);
  const centered = hyperplanes.map(({ bias, weights }) => ({ bias: bias - intercepts / hyperplanes.length, weights }));
  return new LinearModel(centers, centered);
}
