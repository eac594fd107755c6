import { TARGET_TRANSFORM } from '../../../trials.js';
import { logRangeAround, rounded, SCALING, type Family, type FamilyInput, type FamilySearch } from './family.js';

/** `multiples` are the first values of regParam, in units of 1/n, which is scikit-learn's C = 1. */
function linearSearch(
  { task, logTarget, deviations, fitRows }: FamilyInput,
  multiples: number[],
  maxMultiple = 200,
): FamilySearch {
  // LinearRegression divides regParam by the target's standard deviation, which the scale cancels.
  const scale = task.kind === 'classification' ? 1 : deviations[logTarget === 'always' ? 'log' : 'plain'];
  const unit = scale / fitRows;
  const base = { standardization: false, maxIter: 200, tol: 1e-5 };
  return {
    initialParams: multiples.map((multiple) => ({ ...base, regParam: rounded(Math.min(1e9, multiple * unit)) })),
    space: { regParam: logRangeAround(Math.min(1e9, unit), 50, maxMultiple) },
  };
}

export const linear: Family = {
  estimators: { classification: 'LogisticRegression', regression: 'LinearRegression' },
  stages: SCALING,
  order: { tabular: 1, text: 1 },
  borrowsFeatures: true,
  search: (input) => ({
    ...linearSearch(input, input.hasText ? [0.3, 1.5] : [1, 15]),
    switches: [{ pairs: 20 }, { characters: true }],
  }),
};

export const naiveBayes: Family = {
  estimators: { classification: 'NaiveBayes' },
  order: { text: 3 },
  search: () => ({ initialParams: [{ smoothing: 0.3 }], space: { smoothing: { min: 0.02, max: 3, log: true } } }),
};

/** A straight line: a linear model without clipping, and with only the calendar features that are significant. */
export const line: Family = {
  estimators: { regression: 'LinearRegression' },
  // On so wide a range a slope is tiny, so the penalty shrinks only the categories' indicators.
  stages: [{ type: 'MinMaxScaler', params: { min: 0, max: 1000 } }],
  order: { tabular: 2, text: 2 },
  suits: ({ hasQuantities }) => hasQuantities,
  extrapolates: true,
  search: (input) => ({
    ...linearSearch(input, [0.1]),
    encoding: { cycles: input.cycles, ...(input.texts.length > 0 && { omitted: input.texts }) },
  }),
};

/** A multiplicative model of a skewed target. It is clipped, because expm1 would magnify an outlier's effect. */
export const logLinear: Family = {
  estimators: { regression: 'LinearRegression' },
  stages: SCALING,
  order: { tabular: 4 },
  suits: ({ logTarget }) => logTarget === 'both',
  search(input) {
    // A few large targets decide the validation loss, so a wider search would pick a heavy penalty by chance.
    const { initialParams, space } = linearSearch({ ...input, logTarget: 'always' }, [1], 15);
    return { initialParams: initialParams.map((params) => ({ ...params, [TARGET_TRANSFORM]: 'log1p' })), space };
  },
};
