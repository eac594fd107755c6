import { z } from 'zod';
import { defineEstimator, type FitContext, type FittedEstimator, type TrainingSet } from '../../estimator.js';
import { weightCol, withRole } from '../../parameter-roles.js';
import { convergenceWarnings } from '../convergence.js';
import { buildDesignMatrix } from '../design/design-matrix.js';
import { LinearModel, rescaleHyperplane, type LinearFit } from '../linear-model.js';
import { linearDifferences, linearParams } from '../params.js';
import { addProbabilities, probabilitiesOf } from '../probabilities.js';
import { fitMachine } from './binary-machine.js';
import { addNormalizedSigmoids, normalizedSigmoids } from './one-vs-rest.js';
import type { Calibration } from './platt-scaling.js';
import { isBinary, type Classification } from '../../../data/task.js';

const schema = z.strictObject({
  regParam: linearParams.regParam.describe('Strength of the L2 penalty on the weights; 0 is none.'),
  maxIter: linearParams.maxIter,
  tol: linearParams.tol,
  fitIntercept: linearParams.fitIntercept,
  standardization: linearParams.standardization,
  threshold: withRole(
    'decisionThreshold',
    z
      .number()
      .min(-1e6)
      .max(1e6)
      .default(0)
      .describe('With two classes, the positive one is predicted when the margin, not the probability, is above this.'),
  ),
  weightCol,
});
type Params = z.output<typeof schema>;

export const linearSvc = defineEstimator({
  type: 'LinearSVC',
  task: 'classification',
  description: 'A linear support vector machine: the hinge loss with an L2 penalty, and calibrated probabilities.',
  params: schema,
  encoding: 'indicators',
  differences: [
    ...linearDifferences,
    'More than two classes are fitted one against the rest, without a OneVsRest wrapper. The class with the highest probability is predicted, which is not always the one with the largest margin.',
    'It gives probabilities, by Platt scaling of margins from three internal folds, or from one on large data. Coefficients are those of the margin.',
    'A threshold far outside the margins flattens the probabilities, so that they still decide as the margin does.',
    'The kink of the hinge is rounded, in the end over margins within 0.0016 of it.',
  ],
  fit(data, params, context) {
    const { model, calibrations, importances, converged } = context.compute.arena.scope(() =>
      train(data, params, context),
    );
    context.onProgress(1);
    const hyperplanes = calibrations.map(({ slope, intercept }, index) =>
      rescaleHyperplane(model.hyperplanes[index], slope, intercept),
    );
    const logOdds = new LinearModel(model.centers, hyperplanes);
    return {
      ...(isBinary(data.task) ? twoClasses(logOdds, calibrations[0], params.threshold) : severalClasses(logOdds)),
      coefficients: model.coefficients(),
      importances,
      warnings: convergenceWarnings(converged, params.maxIter),
    };
  },
});

function train(
  { features, target, task, weights, splitRule }: TrainingSet<Classification>,
  params: Params,
  context: FitContext,
): LinearFit & { calibrations: Calibration[] } {
  const { compute, seed } = context;
  const design = buildDesignMatrix(compute, features, { weights, centered: params.fitIntercept });
  const positives = isBinary(task) ? [1] : [...task.classes.keys()];
  const threshold = isBinary(task) ? params.threshold : 0;
  const machines = positives.map((positive, index) => {
    const labels = target.map((label) => Number(label === positive));
    const onProgress = (done: number): void => context.onProgress((index + done) / positives.length);
    return compute.arena.scope(() => fitMachine(design, labels, { ...params, threshold, seed, splitRule, onProgress }));
  });
  const model = new LinearModel(
    machines[0].model.centers,
    machines.flatMap((machine) => machine.model.hyperplanes),
  );
  return {
    model,
    calibrations: machines.map(({ calibration }) => calibration),
    importances: model.importances(design.columns),
    converged: machines.every(({ converged }) => converged),
  };
}

function twoClasses(logOdds: LinearModel, { slope, intercept }: Calibration, threshold: number): FittedEstimator {
  const thresholdFor = (margin: number): number => probabilitiesOf(Float64Array.of(slope * margin + intercept), 1)[1];
  return {
    predict: (features) => probabilitiesOf(logOdds.margins(features), 1),
    addToGraph: (graph, features) => addProbabilities(graph, logOdds.addToGraph(graph, features), 1),
    threshold: thresholdFor(threshold),
    thresholdFor,
  };
}

function severalClasses(logOdds: LinearModel): FittedEstimator {
  return {
    predict: (features) => normalizedSigmoids(logOdds.margins(features), logOdds.hyperplanes.length),
    addToGraph: (graph, features) => addNormalizedSigmoids(graph, logOdds.addToGraph(graph, features)),
  };
}
