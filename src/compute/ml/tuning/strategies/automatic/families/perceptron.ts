import { clamp, logRangeAround, SCALING, type Family } from './family.js';

/** From this many rows in a fit, batches and steps are larger, and less regularisation is needed. */
const LARGE_DATA_ROWS = 6000;
/** For each second that a fold has, a fit passes over this many rows of up to `width` columns. */
const PASSES = { rowsPerSecond: 12_500, width: 40, min: 4, max: 300 };

export const perceptron: Family = {
  estimators: { classification: 'MultilayerPerceptronClassifier', regression: 'MultilayerPerceptronRegressor' },
  stages: SCALING,
  order: { tabular: 5, text: 5 },
  triesLogTarget: true,
  borrowsFeatures: true,
  search({ foldSeconds, fitRows, width }) {
    const isLarge = fitRows >= LARGE_DATA_ROWS;
    const affordable = (PASSES.rowsPerSecond * foldSeconds) / fitRows / Math.max(1, width / PASSES.width);
    const maxIter = clamp(Math.round(affordable), PASSES.min, PASSES.max);
    const base = {
      solver: 'adam',
      activation: 'silu',
      hiddenLayers: [128, 128],
      tol: 0,
      beta2: 0.95,
      embeddingSize: 8,
      learnInputScales: true,
      averageWeights: true,
      maxIter,
      earlyStoppingRounds: isLarge ? clamp(Math.round(maxIter / 8), 3, 10) : clamp(Math.round(maxIter / 5), 5, 25),
      ...(isLarge
        ? { stepSize: 0.01, frequencyScale: 0.3, dropout: 0.05, weightDecay: 0.1, blockSize: 256 }
        : {
            stepSize: 0.005,
            frequencyScale: 0.1,
            dropout: 0.1,
            weightDecay: 0.2,
            blockSize: fitRows < 1500 ? 64 : 128,
          }),
    };
    return {
      initialParams: [
        base,
        // These suit a noisy target, and one with sharp detail.
        { ...base, frequencyScale: 0.03, dropout: 0.25, weightDecay: 0.5, embeddingSize: 4 },
        { ...base, activation: 'relu', frequencyScale: 0.4, dropout: 0.05 },
      ],
      encoding: { textScores: true },
      space: {
        hiddenLayers: [[64], [128, 128], [256, 256]],
        activation: ['silu', 'relu'],
        frequencyScale: { min: 0.01, max: 2, log: true },
        dropout: { min: 0, max: 0.35 },
        weightDecay: logRangeAround(base.weightDecay, 5, 5),
        stepSize: logRangeAround(base.stepSize, 3, 2),
      },
    };
  },
  averagesFolds: () => true,
  fixRounds: (rounds) => ({ maxIter: rounds, earlyStoppingRounds: null }),
};
