import { TrainingError } from '../data/errors.js';
import type { FittedEstimator } from '../estimators/estimator.js';
import { quote } from '../../../shared/messages.js';
import type { Target } from './target.js';

/** Log-scale predictions are capped here, far above any target but low enough that squared errors stay finite. */
const MAX_LOG = 300;

export function toLogScale({ name, values }: Target): Float64Array {
  if (values.some((value) => value <= -1)) {
    throw new TrainingError(
      'unusable_target',
      `targetTransform: log1p needs values above -1, and ${quote(name)} has others. Leave it out.`,
    );
  }
  return values.map(Math.log1p);
}

/** Makes an estimator that was fitted on the log scale answer on the target's own. The graph has no Expm1. */
export function fromLogScale(estimator: FittedEstimator): FittedEstimator {
  return {
    ...estimator,
    predict: (features, compute) =>
      estimator.predict(features, compute).map((value) => Math.exp(Math.min(value, MAX_LOG)) - 1),
    addToGraph(graph, features, offset) {
      const bounded = graph.opKeepingNaN('Min', [estimator.addToGraph(graph, features, offset), graph.scalar(MAX_LOG)]);
      return graph.op('Sub', [graph.op('Exp', [bounded]), graph.scalar(1)]);
    },
  };
}
