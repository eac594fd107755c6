import { dot } from '../optimize/vectors.js';
import { WAVE_LENGTH, WAVE_OUTPUTS, WAVES, type Layout } from './layout.js';
import { withTrainee, type Problem } from './training/backpropagation.js';
import type { SolverContext } from './training/progress.js';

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
  featureCount: number,
  { compute, random }: SolverContext,
): Float64Array {
  const { layout, training } = problem;
  const { rows } = training;
  const { inputs, rowWidth, lineWidth } = layout;
  const size = Math.floor(Math.min(Math.max(BUDGET / layout.length, SMALLEST_SAMPLE), LARGEST_SAMPLE, rows.length));
  const importances = new Float64Array(featureCount);
  const lines = inputs.sparse.map(({ number }) => position.subarray(layout.lineOf(number)));
  const addRow = (encoded: Float32Array, slopes: Float64Array): void => {
    inputs.periodic.forEach(
      ({ number }, at) => (slopes[number] += waveSlope(layout, position, at, encoded[number], slopes)),
    );
    for (const { feature, number, deviation } of inputs.dense)
      importances[feature] += deviation * Math.abs(slopes[number]);
    const sums = Array.from({ length: inputs.groupCount }, (_, group) =>
      slopes.subarray(layout.placeOf(group), layout.placeOf(group) + lineWidth),
    );
    for (const { feature, number, deviation, group } of inputs.sparse) {
      importances[feature] += deviation * Math.abs(dot(sums[group], lines[number]));
    }
  };

  withTrainee(compute, problem, position, (trainee) => {
    const network = trainee.open({ purpose: 'sensitivity', data: training, largestBatch: size });
    const { encoded, slopes } = network.encoder;
    random.shuffle(rows);
    for (let start = 0; start < size; start += network.capacity) {
      const batch = rows.subarray(start, Math.min(start + network.capacity, size));
      network.pass(batch);
      // A pass gives the slopes of the batch's mean.
      const cells = new Float64Array(slopes).map((slope) => (slope * batch.length) / size);
      for (let at = 0; at < batch.length * rowWidth; at += rowWidth) addRow(encoded.subarray(at), cells.subarray(at));
    }
  });
  return importances;
}

/** The part of the gradient at a number that comes through its periodic embedding, which is the `index`th. */
function waveSlope(layout: Layout, position: Float64Array, index: number, value: number, slopes: Float64Array): number {
  const start = layout.waves.start + index * WAVE_LENGTH;
  const outputs = layout.denseWidth + index * WAVE_OUTPUTS;
  let sum = 0;
  for (let at = start; at < start + WAVES; at++) {
    let slope = 0;
    for (let output = 0; output < WAVE_OUTPUTS; output++)
      slope += slopes[outputs + output] * position[at + (2 + output) * WAVES];
    sum += slope * position[at] * Math.cos(2 * Math.PI * (position[at] * value + position[at + WAVES]));
  }
  return 2 * Math.PI * sum;
}
