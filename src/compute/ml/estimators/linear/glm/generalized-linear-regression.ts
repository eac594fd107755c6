import { defineEstimator, type FitContext, type TrainingSet } from '../../estimator.js';
import { convergenceWarnings } from '../convergence.js';
import { chooseFamily, isLeastSquares } from './family-choice.js';
import { clamp, summarizeTarget } from './family.js';
import { fitByIrls } from './irls.js';
import { glmParams, type GlmParams } from './params.js';
import type { LinearFit } from '../linear-model.js';
import { fitLeastSquares } from '../linear-regression.js';
import { COLLINEAR_DIFFERENCE, linearDifferences } from '../params.js';

/** When least squares is too wide to solve directly, this many L-BFGS iterations count as one of `maxIter`. */
const ITERATIONS_A_STEP = 40;

export const generalizedLinearRegression = defineEstimator({
  type: 'GeneralizedLinearRegression',
  task: 'regression',
  description:
    'A linear model for counts, shares and positive amounts: a function of the mean is linear in the features.',
  params: glmParams,
  encoding: 'indicators',
  differences: [
    ...linearDifferences,
    COLLINEAR_DIFFERENCE,
    'A step that would raise the deviance is halved, so a fit does not diverge.',
    'There is no limit of 4096 features: wide problems take each step by L-BFGS.',
    'Where a power link, such as identity or sqrt, would give a positive family a negative linear predictor, the prediction is just above 0.',
    'With the inverse link or a negative linkPower, predictions end at twice the largest target or fitted value in training, also beyond the pole.',
    'link is refused with the tweedie family, not ignored.',
    'There is no linkPredictionCol, and no summary with standard errors, p-values or AIC.',
  ],
  fit(data, params, context) {
    const family = chooseFamily(params, summarizeTarget(data.target, data.weights));
    const { model, importances, converged, largestFitted } = context.compute.arena.scope(() =>
      isLeastSquares(params) ? fitGaussian(data, params, context) : fitByIrls(data, family, params, context),
    );
    context.onProgress(1);
    const { link } = family;
    const [lowest, highest] = family.range(largestFitted);
    return {
      predict: (features) =>
        model
          .margins(features)
          .map((margin, row) => clamp(link.mean(margin + (features.offset?.[row] ?? 0)), lowest, highest)),
      addToGraph(graph, features, offset) {
        const margins = model.addToGraph(graph, features);
        const means = link.addMean(graph, offset ? graph.op('Add', [margins, offset]) : margins);
        return graph.opKeepingNaN('Clip', [means, graph.scalar(lowest), graph.scalar(highest)]);
      },
      coefficients: model.coefficients(),
      importances,
      warnings: convergenceWarnings(converged, params.maxIter),
    };
  },
});

/**
 * Fits the gaussian family with the identity link. As in Spark, this is LinearRegression with its standardized penalty.
 * Its prediction range does not depend on the fit.
 */
function fitGaussian(
  data: TrainingSet,
  { regParam, fitIntercept, maxIter, tol }: GlmParams,
  context: FitContext,
): LinearFit & { largestFitted: number } {
  const { offset } = data.features;
  const target = offset ? data.target.map((value, row) => value - offset[row]) : data.target;
  const penalty = { regParam, elasticNetParam: 0, standardization: true };
  const search = { solver: 'auto' as const, maxIter: maxIter * ITERATIONS_A_STEP, tol };
  return {
    ...fitLeastSquares({ ...data, target }, { ...penalty, ...search, fitIntercept }, context),
    largestFitted: 0,
  };
}
