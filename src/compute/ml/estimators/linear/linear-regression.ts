import { z } from 'zod';
import { defineEstimator, type FitContext, type TrainingSet } from '../estimator.js';
import { minimize } from '../optimize/minimize.js';
import { momentsOf, overflowError, spreadOf, type Moments } from './design/column.js';
import { convergenceWarnings } from './convergence.js';
import { buildDesignMatrix } from './design/design-matrix.js';
import type { LinearFit } from './linear-model.js';
import { LinearObjective } from './linear-objective.js';
import { normalEquationsSuit, solveNormalEquations } from './normal-equations.js';
import { COLLINEAR_DIFFERENCE, linearDifferences, linearParams } from './params.js';
import type { Rows } from './design/rows.js';

const schema = z.strictObject({
  ...linearParams,
  solver: z
    .enum(['auto', 'normal', 'l-bfgs'])
    .default('auto')
    .describe(
      'normal solves the normal equations, for up to 4096 features; l-bfgs iterates over the rows. auto takes normal unless it would be much slower.',
    ),
});
type Params = z.output<typeof schema>;

export const linearRegression = defineEstimator({
  type: 'LinearRegression',
  task: 'regression',
  description: 'Least squares with an elastic net penalty.',
  params: schema,
  encoding: 'indicators',
  differences: [
    ...linearDifferences,
    COLLINEAR_DIFFERENCE,
    'There is no Huber loss, and so no loss or epsilon parameter.',
  ],
  fit(data, params, context) {
    const { model, importances, converged } = context.compute.arena.scope(() => fitLeastSquares(data, params, context));
    context.onProgress(1);
    return {
      predict: (features) => model.margins(features),
      addToGraph: (graph, features) => model.addToGraph(graph, features),
      coefficients: model.coefficients(),
      importances,
      warnings: convergenceWarnings(converged, params.maxIter),
    };
  },
});

/** Fits the standardized target, (target - center) / unit, so that `tol` does not depend on the target's scale. */
export function fitLeastSquares(
  { features, target, weights }: TrainingSet,
  params: Params,
  context: FitContext,
): LinearFit {
  const { regParam, elasticNetParam, standardization, fitIntercept, solver, maxIter, tol } = params;
  const design = buildDesignMatrix(context.compute, features, { weights, centered: fitIntercept });
  const moments = targetMoments(target, design.rows);
  const center = fitIntercept ? moments.mean : 0;
  const unit = spreadOf(moments, fitIntercept) || 1;
  const objective = new LinearObjective(design, {
    loss: 'squared',
    outputs: 1,
    target: target.map((value) => (value - center) / unit),
    penalty: {
      l1: (regParam * elasticNetParam) / unit,
      // As in Spark and glmnet, the L2 term is divided by the target's standard deviation.
      l2: (regParam * (1 - elasticNetParam)) / (moments.deviation || unit),
      standardization,
    },
    curvature: 1,
  });
  const options = { maxIter, tol, onProgress: (done: number) => context.onProgress(done) };
  const { position, converged } =
    solver === 'normal' || (solver === 'auto' && normalEquationsSuit(design))
      ? solveNormalEquations(design, objective, options)
      : minimize(objective, objective.start(), options);
  const model = objective.modelAt(position).rescaled(unit, center);
  return { model, importances: model.importances(design.columns), converged };
}

function targetMoments(target: Float64Array, { weights, firstWeighted }: Rows): Moments {
  const origin = target[firstWeighted];
  let fromOrigin = 0;
  for (let row = 0; row < target.length; row++) fromOrigin += weights[row] * (target[row] - origin);
  const mean = origin + fromOrigin;
  let variance = 0;
  for (let row = 0; row < target.length; row++) variance += weights[row] * (target[row] - mean) * (target[row] - mean);
  if (!Number.isFinite(variance)) throw overflowError('The target');
  return momentsOf(mean, variance);
}
