import { dot } from '../../estimators/optimize/vectors.js';
import { groupMeans, type Grouping } from './anova.js';

/** Values are winsorized at this many standard deviations, so that a few outliers cannot pass for an effect. */
const WINSOR_LIMIT = 4;
const SWEEPS = 4;

/** Centers and scales a column, and winsorizes it. Missing values become 0, and so does a constant column. */
export function standardized(column: Float64Array): Float64Array {
  const present = column.filter(Number.isFinite);
  const mean = present.reduce((sum, value) => sum + value / present.length, 0);
  const deviation = Math.sqrt(present.reduce((sum, value) => sum + (value - mean) ** 2 / present.length, 0));
  return column.map((value) => Math.max(-WINSOR_LIMIT, Math.min(WINSOR_LIMIT, (value - mean) / deviation || 0)));
}

/** The terms of an additive model: a slope for each standardized column, and a mean for each group. */
export interface AdditiveTerms {
  slopes: Float64Array[];
  groupings: Grouping[];
}

/** Fits the terms by a few sweeps of backfitting, which is close enough to screen further terms, and returns the residuals. */
export function residualsOf(outcome: Float64Array, { slopes, groupings }: AdditiveTerms): Float64Array {
  const residuals = outcome.slice();
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const column of slopes) {
      const slope = dot(column, residuals) / dot(column, column) || 0;
      for (let row = 0; row < residuals.length; row++) residuals[row] -= slope * column[row];
    }
    for (const grouping of groupings) {
      const [means, { groupOf }] = [groupMeans(grouping, residuals), grouping];
      for (let row = 0; row < residuals.length; row++) if (groupOf[row] >= 0) residuals[row] -= means[groupOf[row]];
    }
  }
  return residuals;
}
