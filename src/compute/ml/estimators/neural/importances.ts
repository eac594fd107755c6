import type { Compute } from '../../wasm/compute.js';
import { dot } from '../optimize/vectors.js';
import type { Random } from '../../data/random.js';
import { Backpropagation, type Problem } from './backpropagation.js';
import type { Inputs } from './inputs.js';

const LARGEST_SAMPLE = 1000;
const SMALLEST_SAMPLE = 16;
/** The sample is sized to take about this many multiplications. */
const BUDGET = 3e7;

/**
 * Computes gradient importances: the mean absolute gradient of the prediction over a sample of rows, times the
 * feature's standard deviation.
 */
export function slopeImportances(
  problem: Problem,
  position: Float64Array,
  { inputs, featureCount }: { inputs: Inputs; featureCount: number },
  { compute, random }: { compute: Compute; random: Random },
): Float64Array {
  const { layout, rows } = problem;
  const size = Math.floor(Math.min(Math.max(BUDGET / layout.length, SMALLEST_SAMPLE), LARGEST_SAMPLE, rows.length));
  const network = new Backpropagation(compute, { ...problem, loss: 'prediction' }, size, true);
  network.parameters.set(position);
  network.pass(random.shuffle(rows).subarray(0, size));

  const { width } = layout.layers[0];
  const cells = Float64Array.from(network.firstSlopes);
  const slopes = Array.from({ length: size }, (_, row) => cells.subarray(row * width, (row + 1) * width));
  const importances = new Float64Array(featureCount);
  for (const { feature, number, deviation } of inputs.byBlock.flat()) {
    const weights = position.subarray(layout.lineOf(number));
    importances[feature] = deviation * slopes.reduce((sum, row) => sum + Math.abs(dot(row, weights)), 0);
  }
  return importances;
}
