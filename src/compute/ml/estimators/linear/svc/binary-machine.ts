import { allRows } from '../../../data/frame.js';
import type { Split } from '../../../splits/split.js';
import { innerSplits, type SplitRule } from '../../../splits/splitter.js';
import type { DesignMatrix } from '../design/design-matrix.js';
import type { LinearModel } from '../linear-model.js';
import { LinearObjective } from '../linear-objective.js';
import { minimizeHinge } from './hinge-descent.js';
import { calibrate, type Calibration, type HeldOutRows } from './platt-scaling.js';

const FOLDS = 3;
/** With this many rows in each class, one validation fold is enough to fit the two parameters of Platt scaling. */
const PLENTY_OF_ROWS = 1500;

export interface MachineOptions {
  regParam: number;
  standardization: boolean;
  maxIter: number;
  tol: number;
  threshold: number;
  seed: number;
  splitRule?: SplitRule;
  onProgress: (fraction: number) => void;
}

export interface Machine {
  model: LinearModel;
  calibration: Calibration;
  converged: boolean;
}

/**
 * Fits a binary SVM and calibrates it on out-of-fold margins. Folds are row weights over one design matrix, so no row
 * is copied.
 */
export function fitMachine(design: DesignMatrix, labels: Float64Array, options: MachineOptions): Machine {
  const { regParam, standardization, maxIter, tol } = options;
  const { weights } = design.rows;
  const rowWeights = design.compute.arena.allocate(Float64Array, weights.length);
  const margins = design.compute.arena.allocate(Float64Array, weights.length);
  const penalty = { l1: 0, l2: regParam, standardization };
  const objective = new LinearObjective(design, {
    loss: 'hinge',
    outputs: 1,
    target: labels,
    rowWeights,
    penalty,
    curvature: 1,
  });
  const folds = calibrationFolds(labels, weights, options);
  // Every fit starts from 0, because a warm start from another fold would leak the held-out rows.
  const fitOn = (rows: Int32Array, fitsDone: number): ReturnType<typeof minimizeHinge> => {
    writeWeightsOf(rowWeights, weights, rows);
    const onProgress = (done: number): void => options.onProgress((fitsDone + done) / (folds.length + 1));
    return minimizeHinge(objective, { maxIter, tol, onProgress });
  };

  const heldOut: HeldOutRows = { margins: [], labels: [], weights: [] };
  for (const [index, fold] of folds.entries()) {
    objective.writeMargins(margins, fitOn(fold.fit, index).position);
    for (const row of fold.held) {
      heldOut.margins.push(margins[row]);
      heldOut.labels.push(labels[row]);
      heldOut.weights.push(weights[row]);
    }
  }
  const { position, converged } = fitOn(allRows(weights.length), folds.length);
  return { model: objective.modelAt(position), calibration: calibrate(heldOut, options.threshold), converged };
}

/** The folds are stratified, and hold out only rows that have weight. */
function calibrationFolds(labels: Float64Array, weights: Float64Array, { splitRule, seed }: MachineOptions): Split[] {
  const rows = allRows(labels.length);
  const strata = [0, 1].map((label) => rows.filter((row) => weights[row] > 0 && labels[row] === label));
  const folds = innerSplits({ rowCount: rows.length, strata }, splitRule, { folds: FOLDS }, seed);
  return strata.every(({ length }) => length >= PLENTY_OF_ROWS) ? folds.slice(0, 1) : folds;
}

function writeWeightsOf(rowWeights: Float64Array, weights: Float64Array, rows: Int32Array): void {
  rowWeights.fill(0);
  for (const row of rows) rowWeights[row] = weights[row];
  const total = rowWeights.reduce((sum, weight) => sum + weight, 0) || 1;
  for (let row = 0; row < rowWeights.length; row++) rowWeights[row] /= total;
}
