import { Random } from '../../../data/random.js';
import type { DesignMatrix } from '../design/design-matrix.js';
import type { LinearModel } from '../linear-model.js';
import { LinearObjective } from '../linear-objective.js';
import { minimizeHinge } from './hinge-descent.js';
import { calibrate, type Calibration, type HeldOutRows } from './platt-scaling.js';

const FOLDS = 3;
/** With this many rows on each side, one fold is enough to place a curve of two parameters. */
const PLENTY_OF_ROWS = 1500;

export interface MachineOptions {
  regParam: number;
  standardization: boolean;
  maxIter: number;
  tol: number;
  threshold: number;
  seed: number;
  onProgress: (fraction: number) => void;
}

export interface Machine {
  model: LinearModel;
  calibration: Calibration;
  converged: boolean;
}

/** Separates the rows labeled 1 from those labeled 0. Folds are row weights over one design, so no row is copied. */
export function fitMachine(design: DesignMatrix, labels: Float64Array, options: MachineOptions): Machine {
  const { regParam, standardization, maxIter, tol } = options;
  const { weights } = design.rows;
  const rowWeights = design.compute.arena.allocate(Float64Array, weights.length);
  const scores = design.compute.arena.allocate(Float64Array, weights.length);
  const penalty = { l1: 0, l2: regParam, standardization };
  const objective = new LinearObjective(design, {
    loss: 'hinge',
    outputs: 1,
    target: labels,
    rowWeights,
    penalty,
    curvature: 1,
  });
  const folds = heldOutFolds(labels, weights, options.seed);
  // Every fit starts from 0: a start from another fit would carry over what it learned of the held-out rows.
  const fitWithout = (rows: readonly number[], fitsDone: number): ReturnType<typeof minimizeHinge> => {
    writeWeightsWithout(rowWeights, weights, rows);
    const onProgress = (done: number): void => options.onProgress((fitsDone + done) / (folds.length + 1));
    return minimizeHinge(objective, { maxIter, tol, onProgress });
  };

  const heldOut: HeldOutRows = { margins: [], labels: [], weights: [] };
  for (const [index, fold] of folds.entries()) {
    objective.writeMargins(scores, fitWithout(fold, index).position);
    for (const row of fold) {
      heldOut.margins.push(scores[row]);
      heldOut.labels.push(labels[row]);
      heldOut.weights.push(weights[row]);
    }
  }
  const { position, converged } = fitWithout([], folds.length);
  return { model: objective.modelAt(position), calibration: calibrate(heldOut, options.threshold), converged };
}

/** Stratified, over the rows that have weight. */
function heldOutFolds(labels: Float64Array, weights: Float64Array, seed: number): number[][] {
  const random = new Random(seed);
  const sides: number[][] = [[], []];
  for (let row = 0; row < labels.length; row++) if (weights[row] > 0) sides[labels[row]].push(row);
  const dealt = random.shuffle(sides[0]).concat(random.shuffle(sides[1]));
  const count = sides.every((side) => side.length >= PLENTY_OF_ROWS) ? 1 : Math.min(FOLDS, dealt.length);
  return Array.from({ length: count }, (_, fold) => dealt.filter((_row, place) => place % FOLDS === fold));
}

function writeWeightsWithout(rowWeights: Float64Array, weights: Float64Array, rows: readonly number[]): void {
  rowWeights.set(weights);
  for (const row of rows) rowWeights[row] = 0;
  const total = rowWeights.reduce((sum, weight) => sum + weight, 0) || 1;
  for (let row = 0; row < rowWeights.length; row++) rowWeights[row] /= total;
}
