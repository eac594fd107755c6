import { z } from 'zod';
import { widthOf, type Matrix } from '../../data/matrix.js';
import { outputCount } from '../../data/task.js';
import { defineEstimator, type TrainingSet } from '../estimator.js';
import { weightCol } from '../parameter-roles.js';
import { addProbabilities, probabilitiesOf } from '../linear/probabilities.js';
import { profileColumns, rowWeightsOf } from '../weighted-sums/column-profile.js';
import type { Classes, ColumnSet, Evidence } from './evidence.js';
import { chooseModel, type Choice } from './model-choice.js';
import { evidenceOfType, MODEL_TYPES, type ModelType } from './model-types.js';
import { SumOfTerms } from '../weighted-sums/terms.js';

/** This replaces a smoothing of 0, which would give infinite log-probabilities. */
const SMALLEST_SMOOTHING = 1e-10;
/** The bias of a class without rows is finite, but below any log-likelihood that another class can get. */
const ABSENT_CLASS_BIAS = -1e305;

export const naiveBayes = defineEstimator({
  type: 'NaiveBayes',
  task: 'classification',
  description: 'Class probabilities from features taken as independent. Very quick, and strong on word counts.',
  params: z.strictObject({
    smoothing: z
      .number()
      .min(0)
      .max(1e12)
      .default(1)
      .describe('Added to every count, and to the weight of every class. gaussian does not use it.'),
    modelType: z
      .enum(MODEL_TYPES)
      .optional()
      .describe(
        'multinomial for counts and TF-IDF, complement for counts with uneven classes, bernoulli for 0 and 1, gaussian for measurements. Left out, it is multinomial if the job has stages and no value is negative, and otherwise chosen for each feature.',
      ),
    weightCol,
  }),
  encoding: 'indicators',
  differences: [
    'Without modelType, a job that has no stages or has negative values gets a likelihood to suit each feature, where Spark takes multinomial.',
    'A smoothing below 1e-10 counts as 1e-10, so that probabilities stay finite.',
    'In predictions, bernoulli takes any value above 0 as 1, and multinomial and complement take a negative count as evidence the other way. Spark fails on both.',
    'gaussian ignores features that were constant in training.',
    'There is no thresholds parameter.',
  ],
  fit(data, params, context) {
    const { features } = data;
    const classCount = outputCount(data.task);
    const classes = classesOf(data);
    const sets = columnSetsOf(features, classes);
    const smoothing = Math.max(params.smoothing, SMALLEST_SMOOTHING);
    const type = params.modelType ?? (data.hasOwnStages && !hasNegatives(sets) ? 'multinomial' : undefined);
    const { modelType, description, evidence }: Choice = type
      ? { modelType: type, description: type, evidence: evidenceOfType(type, sets, classes, smoothing) }
      : chooseModel(sets, classes, smoothing);
    const biases = biasesOf(classes, evidence, modelType, smoothing);
    const model = new SumOfTerms(
      biases,
      evidence.flatMap(({ terms }) => terms),
    );
    const message = `No modelType was given, so NaiveBayes took ${description}. Set modelType to choose yourself.`;
    context.onProgress(1);
    return {
      predict: (matrix) => model.map(matrix, classCount, (sums) => probabilitiesOf(sums, classCount)),
      addToGraph: (graph, blocks) => addProbabilities(graph, model.addToGraph(graph, blocks), classCount),
      importances: importancesOf(evidence, widthOf(features.blocks)),
      details: { modelType },
      warnings: type ? [] : [{ code: 'model_type_chosen', message }],
    };
  },
});

function classesOf({ features, target, task, weights }: TrainingSet): Classes {
  const rowWeights = rowWeightsOf(features.rowCount, weights);
  const totals = new Float64Array(outputCount(task));
  target.forEach((label, row) => (totals[label] += rowWeights[row]));
  return { target, rowWeights, totals, total: totals.reduce((sum, weight) => sum + weight) };
}

function columnSetsOf({ blocks }: Matrix, { rowWeights }: Classes): ColumnSet[] {
  return blocks.map((block, place) => {
    return { block, place, first: widthOf(blocks.slice(0, place)), columns: profileColumns(block, rowWeights) };
  });
}

function hasNegatives(sets: readonly ColumnSet[]): boolean {
  return sets.some(({ columns }) => columns.some(({ lowest }) => lowest < 0));
}

/**
 * Adds the log priors to the biases. As in Spark, complement has no prior, and the prior of gaussian is not smoothed.
 */
function biasesOf(
  { totals }: Classes,
  evidence: readonly Evidence[],
  type: ModelType | 'mixed',
  smoothing: number,
): Float64Array {
  return totals.map((weight, label) => {
    if (weight === 0) return ABSENT_CLASS_BIAS;
    const prior = type === 'complement' ? 0 : Math.log(weight + (type === 'gaussian' ? 0 : smoothing));
    return evidence.reduce((sum, { biases }) => sum + biases[label], prior);
  });
}

function importancesOf(evidence: readonly Evidence[], width: number): Float64Array {
  const importances = new Float64Array(width);
  for (const [feature, divergence] of evidence.flatMap((part) => part.importances)) importances[feature] = divergence;
  return importances;
}
