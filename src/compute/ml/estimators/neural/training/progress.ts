import { TrainingError } from '../../../data/errors.js';
import type { Random } from '../../../data/random.js';
import type { Compute } from '../../../wasm/compute.js';

const STALL_WINDOW = 10;
/** A fit has diverged if it ends with this many times the loss of its random start. */
const DIVERGED_RATIO = 10;

export interface Solution {
  position: Float64Array;
  iterations: number;
  converged: boolean;
  /** The epoch that early stopping kept. */
  rounds?: number;
}

export interface SolverContext {
  compute: Compute;
  random: Random;
  onProgress: (fraction: number) => void;
}

/**
 * Tells whether the loss has stopped changing. A non-finite loss also counts, because training cannot recover from it.
 */
export function hasStalled(losses: readonly number[], tol: number): boolean {
  const last = losses[losses.length - 1];
  if (!Number.isFinite(last)) return true;
  return (
    losses.length > STALL_WINDOW && losses.slice(-1 - STALL_WINDOW).every((loss) => Math.abs(loss - last) <= tol * last)
  );
}

export function checkDivergence(first: number, last: number, stepSize: number): void {
  // The reference has a floor, because the initial loss can be near 0, as for a constant target.
  if (last <= DIVERGED_RATIO * Math.max(first, 0.1)) return;
  throw new TrainingError(
    'diverged',
    `The network's loss grew instead of falling. Lower stepSize from ${stepSize}, or use solver "l-bfgs".`,
  );
}
