import type { Params } from '../../../pipeline/pipeline-spec.js';
import type { Space } from '../../space.js';
import { TARGET_TRANSFORM } from '../../trials.js';
import type { Facts } from './facts.js';
import type { Family } from '../../../spec/families.js';

/** With fewer rows, those that early stopping holds out are too few to judge by, and the rounds are searched instead. */
const EARLY_STOPPING_ROWS = 5000;
/** Bounds a forest's file, and the time to load it. */
const FOREST_LEAVES = 300_000;

/** Where a family starts, and the space in which it may move on. */
export interface Prospect {
  family: Family;
  starts: Params[];
  space: Space;
}

const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));
const tidy = (value: number): number => Number(value.toPrecision(3));
const around = (value: number, down: number, up: number) => ({
  min: tidy(value / down),
  max: tidy(value * up),
  log: true,
});

function boosting({ classCount, hasText }: Facts, rows: number): Prospect {
  const stopsEarly = rows >= EARLY_STOPPING_ROWS;
  // Every round grows a tree for each class, and on text each tree is slow.
  const stepSize = classCount > 4 || hasText ? 0.15 : stopsEarly ? 0.05 : 0.03;
  const rounds = stopsEarly
    ? { maxIter: 2000, earlyStoppingRounds: Math.round(2 / stepSize), validationTol: 0.0001 }
    : { maxIter: Math.round(9 / stepSize) };
  const least = clamp(Math.round(rows / 200), 2, 20);
  const base = {
    ...rounds,
    stepSize,
    maxBins: 255,
    maxDepth: 12,
    regLambda: 1,
    subsamplingRate: 0.8,
    minInstancesPerNode: least,
  };
  const leaves = stopsEarly ? [32, 8, 96] : [8, 4, 24];
  return {
    family: 'boosting',
    starts: [
      { ...base, maxLeaves: leaves[0], colsampleByTree: 0.7 },
      {
        ...base,
        maxLeaves: leaves[1],
        colsampleByTree: 0.4,
        ...(stopsEarly ? { stepSize: Math.min(0.2, 2 * stepSize) } : { maxIter: Math.round(18 / stepSize) }),
      },
      {
        ...base,
        maxLeaves: leaves[2],
        colsampleByTree: 0.9,
        featureSubsetStrategy: 0.5,
        minInstancesPerNode: Math.ceil(least / 3),
      },
    ],
    space: {
      maxLeaves: { min: 3, max: stopsEarly ? 256 : 48, log: true, integer: true },
      minInstancesPerNode: { min: 1, max: 5 * least, log: true, integer: true },
      colsampleByTree: { min: 0.2, max: 1 },
      subsamplingRate: { min: 0.5, max: 1 },
      regLambda: { min: 0.1, max: 30, log: true },
      stepSize: around(stepSize, 2, 2),
      ...(!stopsEarly && {
        maxIter: { min: Math.round(3 / stepSize), max: Math.round(30 / stepSize), log: true, integer: true },
      }),
    },
  };
}

function linear({ classCount, hasText, logTarget, deviations }: Facts, rows: number): Prospect {
  // The penalty of one row's worth of loss. LinearRegression divides its own by the target's deviation.
  const unit = (classCount > 0 ? 1 : deviations[logTarget === 'always' ? 'log' : 'plain']) / rows;
  const base = { standardization: false, maxIter: 200, tol: 1e-5 };
  return {
    family: 'linear',
    starts: (hasText ? [0.3, 1.5] : [1, 15]).map((rowsWorth) => ({
      ...base,
      regParam: tidy(Math.min(1e9, rowsWorth * unit)),
    })),
    space: { regParam: around(Math.min(1e9, unit), 50, 200) },
  };
}

function forest(family: 'forest' | 'extraTrees', { classCount, hasText, rowCount }: Facts): Prospect {
  const numTrees = rowCount < EARLY_STOPPING_ROWS && !hasText ? 300 : 100;
  const least = Math.max(1, Math.round((numTrees * rowCount) / FOREST_LEAVES / (classCount > 0 ? 8 : 2)));
  const featureSubsetStrategy = classCount > 0 || hasText ? 'sqrt' : family === 'forest' ? 'onethird' : '0.6';
  return {
    family,
    starts: [{ numTrees, maxDepth: null, maxBins: 255, minInstancesPerNode: least, featureSubsetStrategy }],
    space: {
      minInstancesPerNode: { min: least, max: 10 * least, log: true, integer: true },
      ...(!hasText && { featureSubsetStrategy: ['sqrt', 'onethird', '0.6', 'all'] }),
    },
  };
}

function network({ budget }: Facts, rows: number): Prospect {
  const epochs = clamp(Math.round((5000 * budget) / rows), 3, 40);
  const base = {
    solver: 'adam',
    activation: 'relu',
    maxIter: epochs,
    blockSize: clamp(2 ** Math.round(Math.log2(rows / 100)), 32, 256),
    stepSize: 0.005,
  };
  return {
    family: 'network',
    starts: [{ ...base, hiddenLayers: rows < EARLY_STOPPING_ROWS ? [64, 64] : [128, 128], regParam: tidy(1 / rows) }],
    space: {
      hiddenLayers: [[32], [64, 64], [128, 128], [192, 192]],
      regParam: around(1 / rows, 30, 50),
      stepSize: around(0.005, 3, 3),
      maxIter: { min: Math.ceil(epochs / 3), max: 2 * epochs, log: true, integer: true },
    },
  };
}

const BAYES: Prospect = {
  family: 'bayes',
  starts: [{ smoothing: 0.3 }],
  space: { smoothing: { min: 0.02, max: 3, log: true } },
};

function withTargetScales({ starts, ...prospect }: Prospect, { logTarget }: Facts): Prospect {
  const inLogs = (params: Params): Params => ({ ...params, [TARGET_TRANSFORM]: 'log1p' });
  if (logTarget === 'always') return { ...prospect, starts: starts.map(inLogs) };
  // Boosting alone tries both. A linear model or a network can be far off once its logs are undone.
  return {
    ...prospect,
    starts: logTarget === 'both' && prospect.family === 'boosting' ? starts.toSpliced(1, 0, inLogs(starts[0])) : starts,
  };
}

/** The families to try, the quickest to give a good model first. `rows` is the size of one fit. */
export function portfolioFor(facts: Facts, rows: number): Prospect[] {
  const prospects = facts.hasText
    ? [
        linear(facts, rows),
        ...(facts.classCount > 0 ? [BAYES] : []),
        boosting(facts, rows),
        forest('extraTrees', facts),
      ]
    : [
        linear(facts, rows),
        boosting(facts, rows),
        forest('extraTrees', facts),
        network(facts, rows),
        forest('forest', facts),
      ];
  return prospects.map((prospect) => withTargetScales(prospect, facts));
}
