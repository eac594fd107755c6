import type { Predictions } from '../pipeline/pipeline.js';
import type { Target } from '../pipeline/target.js';

/** What a model that ignores the features would answer for `rowCount` rows: the mean, or the majority class. */
export function baselinePredictions({ values, classes }: Target, rowCount: number): Predictions {
  if (!classes)
    return { values: new Float64Array(rowCount).fill(values.reduce((sum, value) => sum + value, 0) / values.length) };
  const counts = new Float64Array(classes.length);
  for (let row = 0; row < values.length; row++) counts[values[row]]++;
  return {
    values: new Float64Array(rowCount).fill(counts.indexOf(Math.max(...counts))),
    probabilities: new Float64Array(rowCount * classes.length).map(
      (_, cell) => counts[cell % classes.length] / values.length,
    ),
  };
}
