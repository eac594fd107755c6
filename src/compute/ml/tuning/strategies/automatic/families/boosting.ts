import { classesOf } from '../../../../data/task.js';
import { clamp, rounded, type Family, type FamilyInput } from './family.js';

/** Boosting that stops before its step sizes add up to this has met noise. */
const NOISY_STEPS = 15;
/** From this many rows in a fit, the settings for large data apply. */
const LARGE_DATA_ROWS = 6000;
/** `usual` suits `rowsPerSecond` rows of `width` columns for each second that a fold has. Time and size go as 1 / step. */
const STEP = { usual: 0.035, rowsPerSecond: 350, width: 40, min: 0.02, max: 0.15 };
/** Rounds are bounded by the sum of their steps, and by the rows that they pass over for each second that a fold has. */
const ROUNDS = { mostSteps: 80, patientSteps: 2, rowsPerSecond: 1_000_000, least: 100 };

const SETTING_NAMES = [
  'randomSplits',
  'maxLeaves',
  'minInstancesPerNode',
  'colsampleByTree',
  'featureSubsetStrategy',
  'subsamplingRate',
  'regLambda',
  'minInstancesPerCategory',
];
/** Each setting is the one that added most to a blend of those before it, by validation loss over many tables. */
const SETTINGS = {
  small: [
    [true, 48, 1, 1, 'all', 0.9, 5, 10],
    [true, 8, 15, 0.42, 'all', 0.72, 0.3, 10],
    [false, 32, 3, 0.9, 'all', 0.6, 10, 50],
    [true, 128, 1, 1, 0.5, 0.8, 3, 10],
    [false, 12, 30, 0.5, 'all', 0.9, 0.3, 100],
    [true, 180, 12, 0.4, 'all', 0.95, 1.6, 10],
  ],
  large: [
    [false, 48, 10, 0.9, 0.4, 0.9, 2, 1000],
    [true, 256, 3, 1, 0.7, 0.9, 5, 10],
    [false, 32, 20, 0.7, 'all', 0.8, 1, 10],
    [true, 16, 2, 1, 'all', 0.7, 1, 10],
    [false, 84, 3, 0.53, 'all', 0.98, 0.8, 100],
  ],
};

/** Boosting rounds grow with the rows from a fold to all of five, and from there with their root, to at most 3 times. */
export const roundsFactor = (rowRatio: number): number => Math.min(3, rowRatio, Math.sqrt(1.25 * rowRatio));

/** Smaller steps gain little, so they get only the time that the rows leave. A round grows one tree for each class. */
function scheduleFor({ task, rowCount, fitRows, width, foldSeconds }: FamilyInput) {
  const { length: classCount } = classesOf(task);
  const workPerRow = Math.max(1, width / STEP.width) * (classCount > 2 ? classCount : 1);
  const load = (rowCount * workPerRow) / foldSeconds / STEP.rowsPerSecond;
  const stepSize = rounded(clamp(STEP.usual * Math.sqrt(load), STEP.min, STEP.max));
  const affordable = (ROUNDS.rowsPerSecond * foldSeconds) / (fitRows * workPerRow);
  return {
    stepSize,
    maxIter: Math.round(clamp(affordable, ROUNDS.least, ROUNDS.mostSteps / stepSize)),
    earlyStoppingRounds: Math.round(ROUNDS.patientSteps / stepSize),
  };
}

export const boosting: Family = {
  estimators: { classification: 'GBTClassifier', regression: 'GBTRegressor' },
  order: { tabular: 3, text: 4 },
  triesLogTarget: true,
  growsBy: 'rounds',
  search(input) {
    const { fitRows } = input;
    const base = { ...scheduleFor(input), validationTol: 0.0001, maxBins: 255, maxDepth: 20, leafBits: 4 };
    return {
      initialParams: SETTINGS[fitRows < LARGE_DATA_ROWS ? 'small' : 'large'].map((values) => ({
        ...base,
        ...Object.fromEntries(SETTING_NAMES.map((name, at) => [name, values[at]])),
      })),
      encoding: { statistics: true, textScores: true },
      switches: [{ generated: 20 }, { pairs: 20 }, { characters: true }, { statistics: false }],
      space: {
        maxLeaves: { min: 3, max: clamp(Math.round(fitRows / 30), 48, 512), log: true, integer: true },
        minInstancesPerNode: { min: 1, max: clamp(Math.round(fitRows / 40), 10, 100), log: true, integer: true },
        colsampleByTree: { min: 0.2, max: 1 },
        subsamplingRate: { min: 0.5, max: 1 },
        regLambda: { min: 0.1, max: 30, log: true },
        randomSplits: [false, true],
      },
    };
  },
  // A fit that stops soon is limited by noise, which averaging lowers. One that goes on gains more from the other rows.
  averagesFolds: ({ stepSize }, rounds) => Number(stepSize) * rounds < NOISY_STEPS,
  fixRounds: (rounds, rowRatio) => ({
    maxIter: Math.min(10_000, Math.ceil(rounds * roundsFactor(rowRatio))),
    earlyStoppingRounds: null,
  }),
};
