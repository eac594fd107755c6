import type { Coefficients } from '../estimator.js';
import type { FittedPipeline } from './pipeline.js';

/** Pairs and not an object, so that no column's name is ever special. */
export type NamedNumbers = [name: string, value: number][];

export interface Explanation {
  /** By raw column, largest first, adding up to 1. */
  importances: NamedNumbers | null;
  /** One entry for regression or two classes, else one a class. */
  coefficients: { intercept: number; weights: NamedNumbers }[] | null;
}

function importancesByColumn(pipeline: FittedPipeline, importances: Float64Array): NamedNumbers {
  const { numbers, strings } = pipeline.contract.signature;
  const sums = new Map([...numbers, ...strings].map(({ name }) => [name, 0]));
  let total = 0;
  importances.forEach((importance, index) => {
    if (importance === 0) return;
    const { source } = pipeline.feature(index);
    sums.set(source, (sums.get(source) ?? 0) + importance);
    total += importance;
  });
  return [...sums].sort((a, b) => b[1] - a[1]).map(([name, sum]) => [name, total > 0 ? sum / total : 0]);
}

function namedWeights(pipeline: FittedPipeline, { weights }: Coefficients): NamedNumbers {
  return Array.from(weights, (weight, index) => [pipeline.feature(index).name, weight]);
}

export function explain(pipeline: FittedPipeline): Explanation {
  const { importances, coefficients } = pipeline.estimator;
  return {
    importances: importances ? importancesByColumn(pipeline, importances) : null,
    coefficients:
      coefficients?.map((row) => ({ intercept: row.intercept, weights: namedWeights(pipeline, row) })) ?? null,
  };
}
