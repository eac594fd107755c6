import type { TaskKind } from '../../../data/task.js';
import type { Component, Params } from '../../../pipeline/pipeline-spec.js';
import type { EncodingSwitch, TrialEncoding } from '../../../spec/trial-encoding.js';
import type { DataFacts } from '../../data-facts.js';
import type { Range, Space } from '../../space.js';
import { TARGET_TRANSFORM } from '../../trials.js';

/** What a family sizes its params by. */
export interface FamilyInput extends DataFacts {
  /** The rows of one screening fit, which are fewer than `rowCount`. */
  fitRows: number;
  /** The time budget, divided by the folds of one screening trial. */
  foldSeconds: number;
}

export interface FamilySearch {
  /** The params of the family's trials in the portfolio, the most promising first. There is at least one. */
  initialParams: Params[];
  /** The space that TPE explores. Params outside it keep the values of the family's best trial. */
  space: Space;
  /** Applies to all of the family's trials. */
  encoding?: TrialEncoding;
  /** Each is tried with the first params, if it changes the features. Later trials keep those that won. */
  switches?: Pick<TrialEncoding, EncodingSwitch>[];
}

/** A kind of estimator that the automatic mode tries. Each family becomes one candidate of the job. */
export interface Family {
  /** The estimator's type in the catalog, for each task that the family supports. */
  estimators: Partial<Record<TaskKind, string>>;
  /** Stages that follow the job's own. */
  stages?: Component[];
  /**
   * The family's place in the portfolio for data without and with a text column. Those that give a good model soonest
   * have the lowest numbers. A family is not tried on the kind of data for which it has no number.
   */
  order: { tabular?: number; text?: number };
  /** Whether the family is worth trying on the data. By default it is. */
  suits?(input: FamilyInput): boolean;
  /** Whether the family extends a trend beyond the training rows. It is then served unless another model is clearly better. */
  extrapolates?: boolean;
  /** Whether a skewed target is also tried on the log scale. */
  triesLogTarget?: boolean;
  search(input: FamilyInput): FamilySearch;
  /** Whether the mean of all of a trial's fold models is better than one refit. By default it is not. */
  averagesFolds?(params: Params, rounds: number): boolean;
  /** What a fit on more rows has more of. */
  growsBy?: 'rounds' | 'leaves';
  /**
   * An estimator that stops early reports `details.rounds`. This returns the params that replace early stopping in a fit
   * on `rowRatio` times the rows.
   */
  fixRounds?(rounds: number, rowRatio: number): Params;
}

/** Below this many rows, forests get more trees and the perceptron gets narrower layers. */
const SMALL_DATA_ROWS = 5000;
/** A forest aims at no more leaves than this, which bounds its file size and load time. */
const FOREST_LEAVES = 300_000;
/** Boosting that stops before its step sizes add up to this has met noise. */
const NOISY_STEPS = 15;
const SCALING: Component[] = [{ type: 'SoftClipScaler', params: {} }];

const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));
const rounded = (value: number): number => Number(value.toPrecision(3));
const logRangeAround = (value: number, divisor: number, factor: number): Range => ({
  min: rounded(value / divisor),
  max: rounded(value * factor),
  log: true,
});

/** Boosting rounds grow with the rows from a fold to all of five, and from there with their root, to at most 3 times. */
export const roundsFactor = (rowRatio: number): number => Math.min(3, rowRatio, Math.sqrt(1.25 * rowRatio));

const boosting: Family = {
  estimators: { classification: 'GBTClassifier', regression: 'GBTRegressor' },
  order: { tabular: 3, text: 4 },
  triesLogTarget: true,
  // A fit that stops soon is limited by noise, which averaging lowers. One that goes on gains more from the other rows.
  averagesFolds: ({ stepSize }, rounds) => Number(stepSize) * rounds < NOISY_STEPS,
  growsBy: 'rounds',
  search({ task, hasText, fitRows }) {
    const hasSlowRounds = hasText || (task.kind === 'classification' && task.classes.length > 4);
    const stepSize = hasSlowRounds ? 0.1 : 0.04;
    const leaf = clamp(Math.round(fitRows / 200), 2, 20);
    const setting = (
      maxLeaves: number,
      minInstancesPerNode: number,
      colsampleByTree: number,
      randomSplits: boolean,
    ) => ({
      maxIter: 3000,
      stepSize,
      earlyStoppingRounds: Math.round(2 / stepSize),
      validationTol: 0.0001,
      maxBins: 255,
      maxDepth: 14,
      subsamplingRate: 0.85,
      maxLeaves,
      minInstancesPerNode,
      colsampleByTree,
      randomSplits,
    });
    return {
      initialParams: [
        setting(24, leaf, 0.55, false),
        setting(40, 3, 0.5, true),
        setting(6, leaf, 0.4, false),
        setting(8, leaf, 0.5, true),
        setting(84, 3, 0.55, false),
        setting(128, leaf, 0.7, true),
      ],
      switches: [{ generated: 20 }, { statistics: true, pairs: 20 }],
      space: {
        maxLeaves: { min: 3, max: clamp(Math.round(fitRows / 30), 16, 256), log: true, integer: true },
        minInstancesPerNode: { min: 1, max: 5 * leaf, log: true, integer: true },
        colsampleByTree: { min: 0.2, max: 1 },
        subsamplingRate: { min: 0.5, max: 1 },
        regLambda: { min: 0.1, max: 30, log: true },
        randomSplits: [false, true],
      },
    };
  },
  fixRounds: (rounds, rowRatio) => ({
    maxIter: Math.min(10_000, Math.ceil(rounds * roundsFactor(rowRatio))),
    earlyStoppingRounds: null,
  }),
};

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

const linear: Family = {
  estimators: { classification: 'LogisticRegression', regression: 'LinearRegression' },
  stages: SCALING,
  order: { tabular: 1, text: 1 },
  search: (input) => linearSearch(input, input.hasText ? [0.3, 1.5] : [1, 15]),
};

/** `regressionSubset` is the `featureSubsetStrategy` for regression without text. All other cases start from `sqrt`. */
function forestSearch({ task, hasText, rowCount }: FamilyInput, regressionSubset: string): FamilySearch {
  const classifies = task.kind === 'classification';
  const numTrees = rowCount < SMALL_DATA_ROWS && !hasText ? 300 : 100;
  const minLeafRows = Math.max(1, Math.round((numTrees * rowCount) / FOREST_LEAVES / (classifies ? 8 : 2)));
  const featureSubsetStrategy = classifies || hasText ? 'sqrt' : regressionSubset;
  return {
    initialParams: [
      { numTrees, maxDepth: null, maxBins: 255, minInstancesPerNode: minLeafRows, featureSubsetStrategy },
    ],
    space: {
      minInstancesPerNode: { min: minLeafRows, max: 10 * minLeafRows, log: true, integer: true },
      ...(!hasText && { featureSubsetStrategy: ['sqrt', 'onethird', '0.6', 'all'] }),
    },
  };
}

const randomForest: Family = {
  estimators: { classification: 'RandomForestClassifier', regression: 'RandomForestRegressor' },
  order: { tabular: 7 },
  growsBy: 'leaves',
  search: (input) => forestSearch(input, 'onethird'),
};

const extraTrees: Family = {
  estimators: { classification: 'ExtraTreesClassifier', regression: 'ExtraTreesRegressor' },
  order: { tabular: 5, text: 5 },
  growsBy: 'leaves',
  search: (input) => forestSearch(input, '0.6'),
};

const perceptron: Family = {
  estimators: { classification: 'MultilayerPerceptronClassifier', regression: 'MultilayerPerceptronRegressor' },
  stages: SCALING,
  order: { tabular: 6 },
  averagesFolds: () => true,
  search({ foldSeconds, fitRows }) {
    const epochs = clamp(Math.round((5000 * foldSeconds) / fitRows), 3, 40);
    return {
      initialParams: [
        {
          solver: 'adam',
          activation: 'relu',
          maxIter: epochs,
          blockSize: clamp(2 ** Math.round(Math.log2(fitRows / 100)), 32, 256),
          stepSize: 0.005,
          hiddenLayers: fitRows < SMALL_DATA_ROWS ? [64, 64] : [128, 128],
          regParam: rounded(1 / fitRows),
        },
      ],
      space: {
        hiddenLayers: [[32], [64, 64], [128, 128], [192, 192]],
        regParam: logRangeAround(1 / fitRows, 30, 50),
        stepSize: logRangeAround(0.005, 3, 3),
        maxIter: { min: Math.ceil(epochs / 3), max: 2 * epochs, log: true, integer: true },
      },
    };
  },
};

const naiveBayes: Family = {
  estimators: { classification: 'NaiveBayes' },
  order: { text: 3 },
  search: () => ({ initialParams: [{ smoothing: 0.3 }], space: { smoothing: { min: 0.02, max: 3, log: true } } }),
};

/** A straight line: a linear model without clipping, and with only the calendar features that are significant. */
const line: Family = {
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
const logLinear: Family = {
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

/** Add a new family at the end. A stored trial names its candidate by its index among the families of its task. */
export const FAMILIES: readonly Family[] = [
  boosting,
  linear,
  randomForest,
  extraTrees,
  perceptron,
  naiveBayes,
  line,
  logLinear,
];
