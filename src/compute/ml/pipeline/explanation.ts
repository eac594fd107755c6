import type { Feature } from '../data/matrix.js';
import type { Coefficients, FittedEstimator } from '../estimators/estimator.js';

interface Explained {
  estimator: FittedEstimator;
  /** The columns that features come from. */
  sources: readonly string[];
  /** Describes one of the estimator's inputs. */
  feature(index: number): Feature;
}

/** These are pairs and not an object, so that a column named `__proto__` is safe. */
export type NamedNumbers = [name: string, value: number][];

interface NamedCoefficients {
  intercept: number;
  weights: NamedNumbers;
}

export interface Explanation {
  /** The importances of the job's raw and derived columns, largest first. They add up to 1. */
  importances: NamedNumbers | null;
  /** One entry for regression or two classes, else one a class. */
  coefficients: NamedCoefficients[] | null;
}

/** Only the largest coefficients are reported, since a text model has one for every word. */
const MAX_WEIGHTS = 10_000;

const add = (sums: Map<string, number>, name: string, value: number): unknown =>
  sums.set(name, (sums.get(name) ?? 0) + value);

/** A component's importance goes to the features in it, by their squared loadings. */
function credit(sums: Map<string, number>, { source, madeOf }: Feature, importance: number): void {
  const total = madeOf?.terms.reduce((sum, [, factor]) => sum + factor * factor, 0) ?? 0;
  if (!madeOf || !(total > 0 && total < Infinity)) add(sums, source, importance);
  else for (const [part, factor] of madeOf.terms) credit(sums, part, (importance * factor * factor) / total);
}

function sharesOf(sums: ReadonlyMap<string, number>): NamedNumbers {
  const total = [...sums.values()].reduce((sum, importance) => sum + importance, 0);
  return [...sums].sort((a, b) => b[1] - a[1]).map(([name, sum]) => [name, sum / total || 0]);
}

function importancesByColumn(pipeline: Explained, importances: Float64Array): NamedNumbers {
  const sums = new Map(pipeline.sources.map((name) => [name, 0]));
  const { coefficients } = pipeline.estimator;
  const mixesColumns = pipeline.feature(0).mixes;
  if (
    !coefficients ||
    !mixesColumns ||
    importances.some((_, index) => pipeline.feature(index).mixes?.input !== mixesColumns.input)
  ) {
    importances.forEach((importance, index) => importance > 0 && credit(sums, pipeline.feature(index), importance));
    return sharesOf(sums);
  }
  // The components' coefficients can cancel for a column, so they are summed before the absolute value is taken.
  for (const { weights } of coefficients) {
    const effects = new Map<number, number>();
    weights.forEach((weight, index) =>
      pipeline
        .feature(index)
        .mixes?.effects()
        .forEach((effect, input) => effects.set(input, (effects.get(input) ?? 0) + weight * effect)),
    );
    for (const [input, effect] of effects) credit(sums, mixesColumns.input(input), Math.abs(effect));
  }
  return sharesOf(sums);
}

/** Undoes scaling and PCA, so that the weights apply to the columns as the user knows them. */
function inOriginalUnits(pipeline: Explained, { intercept, weights }: Coefficients): NamedCoefficients {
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

export function explain(pipeline: Explained): Explanation {
  const { importances, coefficients } = pipeline.estimator;
  return {
    importances: importances ? importancesByColumn(pipeline, importances) : null,
    coefficients: coefficients?.map((row) => inOriginalUnits(pipeline, row)) ?? null,
  };
}
