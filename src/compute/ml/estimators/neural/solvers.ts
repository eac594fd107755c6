import { TrainingError } from '../../data/errors.js';
import type { Compute } from '../../wasm/compute.js';
import { RECORDS } from '../../wasm/generated/neural.js';
import { writeRecord } from '../../wasm/record.js';
import { minimize } from '../optimize/minimize.js';
import type { Objective } from '../optimize/objective.js';
import { addScaled } from '../optimize/vectors.js';
import type { Random } from '../../data/random.js';
import { Backpropagation, type Problem } from './backpropagation.js';
import type { PerceptronParams } from './params.js';

const DEFAULT_STEP_SIZES = { gd: 0.03, adam: 0.01 };
const MEAN_DECAY = 0.9;
const SQUARE_DECAY = 0.999;
const STALL_WINDOW = 10;
/**
 * Adam counts as converged if its last quarter of epochs lowered the loss by less than this fraction of the initial
 * loss.
 */
const SETTLED_SHARE = 0.01;
/** A fit has diverged if it ends with this many times the loss of its random start. */
const DIVERGED_RATIO = 10;

export interface Solution {
  position: Float64Array;
  iterations: number;
  converged: boolean;
}

export interface SolverContext {
  compute: Compute;
  random: Random;
  onProgress: (fraction: number) => void;
}

export function solve(
  problem: Problem,
  start: Float64Array,
  params: PerceptronParams,
  context: SolverContext,
): Solution {
  const { solver, regParam, maxIter, tol } = params;
  if (solver === 'adam') return runAdam(problem, start, params, context);
  const objective = objectiveOf(new Backpropagation(context.compute, problem, problem.rows.length), regParam);
  if (solver === 'gd') return descend(objective, start, params, context);
  return minimize(objective, start, { maxIter, tol, onProgress: context.onProgress });
}

/** The objective is the mean loss of all rows, plus `regParam` × ½ Σ weight². */
export function objectiveOf(network: Backpropagation, regParam: number): Objective {
  const { layout, rows } = network.problem;
  const penalties = layout.fillPenalties(new Float64Array(regParam > 0 ? layout.length : 0), regParam);
  return {
    evaluate(position, gradient) {
      network.parameters.set(position);
      let value = network.pass(rows);
      network.finish(rows);
      gradient.set(network.gradient);
      for (let at = 0; at < penalties.length; at++) {
        gradient[at] += penalties[at] * position[at];
        value += 0.5 * penalties[at] * position[at] ** 2;
      }
      return value;
    },
  };
}

/** Runs full-batch gradient descent. As in Spark, the learning rate decays as 1 / sqrt(iteration). */
function descend(
  objective: Objective,
  position: Float64Array,
  params: PerceptronParams,
  context: SolverContext,
): Solution {
  const { maxIter, tol, stepSize = DEFAULT_STEP_SIZES.gd } = params;
  const gradient = new Float64Array(position.length);
  const losses = [objective.evaluate(position, gradient)];
  while (losses.length <= maxIter && !hasStalled(losses, tol)) {
    addScaled(position, -stepSize / Math.sqrt(losses.length), gradient);
    context.onProgress(losses.length / maxIter);
    losses.push(objective.evaluate(position, gradient));
  }
  checkDivergence(losses[0], losses[losses.length - 1], stepSize);
  return { position, iterations: losses.length - 1, converged: hasStalled(losses, tol) };
}

/** Runs Adam with cosine decay of the learning rate to 0, which removes the noise of small batches by the end. */
function runAdam(problem: Problem, start: Float64Array, params: PerceptronParams, context: SolverContext): Solution {
  const { maxIter, tol, blockSize, regParam, stepSize = DEFAULT_STEP_SIZES.adam } = params;
  const { rows } = problem;
  const network = new Backpropagation(context.compute, problem, Math.min(blockSize, rows.length));
  network.parameters.set(start);
  const adam = allocateAdam(network, regParam);
  // Batches have nearly equal sizes, so that a few leftover rows never make a step of their own.
  const batchCount = Math.ceil(rows.length / blockSize);
  const boundary = (batch: number): number => Math.floor((batch * rows.length) / batchCount);
  const batches = Array.from({ length: batchCount }, (_, batch) => rows.subarray(boundary(batch), boundary(batch + 1)));
  const meanLoss = (lossOf: (batch: Uint32Array) => number): number =>
    batches.reduce((sum, batch) => sum + lossOf(batch) * batch.length, 0) / rows.length;

  let steps = 0;
  const step = (batch: Uint32Array): number => {
    const loss = network.pass(batch);
    const done = steps++ / (maxIter * batchCount);
    const correction = Math.sqrt(1 - SQUARE_DECAY ** steps) / (1 - MEAN_DECAY ** steps);
    network.finish(batch, adam, stepSize * correction * Math.cos((done * Math.PI) / 2) ** 2);
    context.onProgress(done);
    return loss;
  };
  const losses = [meanLoss((batch) => network.pass(batch))];
  while (losses.length <= maxIter && !hasStalled(losses, tol)) {
    context.random.shuffle(rows);
    losses.push(meanLoss(step));
  }
  checkDivergence(
    losses[0],
    meanLoss((batch) => network.pass(batch)),
    stepSize,
  );
  const converged = hasStalled(losses, tol) || hasSettled(losses);
  return { position: Float64Array.from(network.parameters), iterations: losses.length - 1, converged };
}

/** Returns a pointer to the kernels' `Adam`. */
function allocateAdam({ compute: { arena }, problem: { layout } }: Backpropagation, regParam: number): number {
  return writeRecord(arena, RECORDS.Adam, {
    means: arena.allocate(Float32Array, layout.length),
    squares: arena.allocate(Float32Array, layout.length),
    penalties: layout.fillPenalties(arena.allocate(Float32Array, layout.denseLength), regParam),
    sparsePenalty: regParam,
    meanDecay: MEAN_DECAY,
    squareDecay: SQUARE_DECAY,
  });
}

/**
 * Tells whether the loss has stopped changing. A non-finite loss also counts, because training cannot recover from it.
 */
function hasStalled(losses: readonly number[], tol: number): boolean {
  const last = losses[losses.length - 1];
  if (!Number.isFinite(last)) return true;
  return (
    losses.length > STALL_WINDOW && losses.slice(-1 - STALL_WINDOW).every((loss) => Math.abs(loss - last) <= tol * last)
  );
}

function hasSettled(losses: readonly number[]): boolean {
  const last = losses.length - 1;
  return last > 0 && losses[Math.floor(0.75 * last)] - losses[last] <= SETTLED_SHARE * losses[0];
}

function checkDivergence(first: number, last: number, stepSize: number): void {
  // The reference has a floor, because the initial loss can be near 0, as for a constant target.
  if (last <= DIVERGED_RATIO * Math.max(first, 0.1)) return;
  throw new TrainingError(
    'diverged',
    `The network's loss grew instead of falling. Lower stepSize from ${stepSize}, or use solver "l-bfgs".`,
  );
}
