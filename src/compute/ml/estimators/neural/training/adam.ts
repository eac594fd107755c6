import { RECORDS, neuralModule } from '../../../wasm/generated/neural.js';
import { writeRecord } from '../../../wasm/record.js';
import { inFours, type Span } from '../layout.js';
import type { PerceptronParams } from '../params.js';
import type { Problem, Trainee } from './backpropagation.js';
import { Dropout } from './dropout.js';
import { BYTES } from './encoder.js';
import { checkDivergence, hasStalled, type Solution, type SolverContext } from './progress.js';
import type { StoredRows } from './stored-rows.js';
import { WeightAverage } from './weight-average.js';

const DEFAULT_STEP_SIZE = 0.01;
const MEAN_DECAY = 0.9;
/** An input's scale starts at 1, so it has further to go than a weight. */
const SCALE_STEP_FACTOR = 10;
/** A fit counts as converged if its last quarter of epochs lowered the loss by less than this share of the initial loss. */
const SETTLED_SHARE = 0.01;

/**
 * Runs Adam. The noise of small batches is removed by a cosine decay of the step size to 0, or by averaging the weights.
 * With averaging, an epoch does not depend on `maxIter`, so a fit can be repeated up to the epoch that was kept.
 */
export function runAdam(
  problem: Problem,
  trainee: Trainee,
  params: PerceptronParams,
  context: SolverContext,
): Solution {
  const { maxIter, tol, blockSize, earlyStoppingRounds, stepSize = DEFAULT_STEP_SIZE } = params;
  const { training, validation } = problem;
  const { rows } = training;
  const { parameters } = trainee;
  const step = stepperOf(problem, trainee, params, context);
  const trainingLoss = lossOn(training, trainee);
  const validationLoss = validation && lossOn(validation, trainee);
  // Batches have nearly equal sizes, so that a few leftover rows never make a step of their own.
  const batchCount = Math.ceil(rows.length / blockSize);
  const boundary = (batch: number): number => Math.floor((batch * rows.length) / batchCount);
  const average = params.averageWeights ? new WeightAverage(parameters, batchCount) : undefined;
  const model = average?.values ?? parameters;

  const losses = [trainingLoss(model)];
  let best: { epoch: number; loss: number; model: Float32Array } | undefined;
  const isPastBest = (): boolean =>
    best !== undefined && losses.length - 1 - best.epoch >= (earlyStoppingRounds ?? Infinity);
  while (losses.length <= maxIter && !hasStalled(losses, tol) && !isPastBest()) {
    context.random.shuffle(rows);
    let sum = 0;
    for (let at = 0; at < batchCount; at++) {
      const batch = rows.subarray(boundary(at), boundary(at + 1));
      const done = (losses.length - 1 + at / batchCount) / maxIter;
      sum += batch.length * step(batch, average ? stepSize : stepSize * Math.cos((done * Math.PI) / 2) ** 2);
      average?.update(batchCount - 1 - at);
      context.onProgress(done);
    }
    losses.push(sum / rows.length);
    const loss = validationLoss?.(model) ?? Infinity;
    if (loss < (best?.loss ?? Infinity)) best = { epoch: losses.length - 1, loss, model: model.slice() };
  }
  const kept = best?.model ?? model;
  checkDivergence(losses[0], trainingLoss(kept), stepSize);
  const iterations = losses.length - 1;
  const converged = hasStalled(losses, tol) || hasSettled(losses) || (best !== undefined && best.epoch < iterations);
  return { position: new Float64Array(kept), iterations, converged, rounds: best?.epoch };
}

/** Returns a function that computes a model's mean loss on the rows, and leaves the trainee as it was. */
function lossOn(data: StoredRows, trainee: Trainee): (model: Float32Array) => number {
  const network = trainee.open({ purpose: 'loss', data, largestBatch: data.rows.length });
  return (model) => {
    const current = trainee.parameters.slice();
    trainee.parameters.set(model);
    const loss = network.pass(data.rows);
    trainee.parameters.set(current);
    return loss;
  };
}

/** Returns a function that takes one step on a batch, and returns the batch's loss before it. */
function stepperOf(
  { layout, training }: Problem,
  trainee: Trainee,
  { blockSize, regParam, weightDecay, beta2, dropout }: PerceptronParams,
  { compute, random }: SolverContext,
): (batch: Uint32Array, stepSize: number) => number {
  const { arena } = compute;
  const kernels = compute.load(neuralModule);
  const network = trainee.open({
    purpose: 'gradient',
    data: training,
    largestBatch: Math.min(blockSize, training.rows.length),
    dropout: dropout > 0 ? new Dropout(dropout, random) : undefined,
  });
  const adam = writeRecord(arena, RECORDS.Adam, {
    means: arena.allocate(Float32Array, layout.length),
    squares: arena.allocate(Float32Array, layout.length),
    parameters: trainee.parameters,
    gradient: trainee.gradient,
    meanDecay: MEAN_DECAY,
    squareDecay: beta2,
  });
  const move = ({ start, length }: Span, rate: number, penalty = 0, kept = 1): void =>
    kernels.moveRange(adam, start * BYTES, inFours(start + length) * BYTES, rate, penalty, kept);

  let steps = 0;
  return (batch, stepSize) => {
    const loss = network.pass(batch);
    steps++;
    const rate = (stepSize * Math.sqrt(1 - beta2 ** steps)) / (1 - MEAN_DECAY ** steps);
    const kept = Math.exp(-stepSize * weightDecay);
    for (const { weights, biases } of layout.layers) {
      move(weights, rate, regParam, kept);
      move(biases, rate);
    }
    move(layout.scales, rate * SCALE_STEP_FACTOR);
    move(layout.waves, rate);
    network.encoder.moveTable(batch, adam, rate, regParam, kept);
    return loss;
  };
}

function hasSettled(losses: readonly number[]): boolean {
  const last = losses.length - 1;
  return last > 0 && losses[Math.floor(0.75 * last)] - losses[last] <= SETTLED_SHARE * losses[0];
}
