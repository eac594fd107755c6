import type { Feature } from '../data/matrix.js';
import type { Coefficients } from '../estimator.js';
import type { FittedPipeline } from './pipeline.js';

/** Pairs and not an object, so that no column's name is ever special. */
export type NamedNumbers = [name: string, value: number][];

interface NamedCoefficients {
  intercept: number;
  weights: NamedNumbers;
}

export interface Explanation {
  /** By the job's raw and derived columns, largest first, adding up to 1. */
  importances: NamedNumbers | null;
  /** One entry for regression or two classes, else one a class. */
  coefficients: NamedCoefficients[] | null;
}

/** A model of text has a weight for every word. */
const MAX_WEIGHTS = 10_000;

const add = (sums: Map<string, number>, name: string, value: number): unknown =>
  sums.set(name, (sums.get(name) ?? 0) + value);

/** A component's importance goes to the features in it, by their squared loadings. */
function credit(sums: Map<string, number>, { source, madeOf }: Feature, importance: number): void {
  const total = madeOf?.terms.reduce((sum, [, factor]) => sum + factor * factor, 0) ?? 0;
  if (!madeOf || !(total > 0 && total < Infinity)) add(sums, source, importance);
  else for (const [part, factor] of madeOf.terms) credit(sums, part, (importance * factor * factor) / total);
}

function importancesByColumn(pipeline: FittedPipeline, importances: Float64Array): NamedNumbers {
  const sums = new Map(pipeline.featurizer.sources.map((name) => [name, 0]));
  importances.forEach((importance, index) => importance > 0 && credit(sums, pipeline.feature(index), importance));
  const total = [...sums.values()].reduce((sum, importance) => sum + importance, 0);
  return [...sums].sort((a, b) => b[1] - a[1]).map(([name, sum]) => [name, sum / total || 0]);
}

/** Undoes scaling and PCA, so that the weights apply to the columns as the user knows them. */
function inOriginalUnits(pipeline: FittedPipeline, { intercept, weights }: Coefficients): NamedCoefficients {
  const sums = new Map<string, number>();
  let shifted = intercept;
  const unwind = ({ name, madeOf }: Feature, weight: number): void => {
    if (!madeOf || madeOf.isLinear === false) return void add(sums, name, weight);
    shifted += weight * madeOf.offset;
    for (const [part, factor] of madeOf.terms) unwind(part, weight * factor);
  };
  weights.forEach(
    (weight, index) => (weight !== 0 || weights.length <= MAX_WEIGHTS) && unwind(pipeline.feature(index), weight),
  );
  const named =
    sums.size <= MAX_WEIGHTS
      ? [...sums]
      : [...sums].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])).slice(0, MAX_WEIGHTS);
  return { intercept: shifted, weights: named };
}

export function explain(pipeline: FittedPipeline): Explanation {
  const { importances, coefficients } = pipeline.estimator;
  return {
    importances: importances ? importancesByColumn(pipeline, importances) : null,
    coefficients: coefficients?.map((row) => inOriginalUnits(pipeline, row)) ?? null,
  };
}
