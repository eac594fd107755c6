import { quote } from '../../../shared/messages.js';
import { TrainingError } from '../data/errors.js';
import { rowsWhere } from '../data/frame.js';
import { takeExamples, type Examples } from '../pipeline/examples.js';
import { readWeights } from '../pipeline/row-weights.js';
import { countClasses } from '../pipeline/target.js';
import type { Experiment } from '../spec/experiment.js';

/** Adds the job's `weightCol` to the target. Rows of weight 0 are left out, so no split can be without weight. */
export function withJobWeights(
  examples: Examples,
  { weightCol, derived }: Experiment,
  rows: 'row' | 'test row',
): Examples {
  if (weightCol === undefined) return examples;
  const weights = readWeights(examples.frame, weightCol, derived, rows);
  const weighted = { ...examples, target: { ...examples.target, weights } };
  if (!weights.includes(0)) return weighted;
  if (rows === 'row' && countClasses(examples.target, weights)?.filter((sum) => sum > 0).length === 1) {
    throw new TrainingError(
      'invalid_weights',
      `weightCol: ${quote(weightCol)} is above 0 for only one class, and classification needs at least two.`,
    );
  }
  return takeExamples(
    weighted,
    rowsWhere(weights.length, (row) => weights[row] > 0),
  );
}
