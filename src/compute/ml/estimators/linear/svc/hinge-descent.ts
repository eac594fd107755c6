import { minimize, type MinimizeOptions, type Minimum } from '../../optimize/minimize.js';
import type { LinearObjective } from '../linear-objective.js';

/**
 * L-BFGS stalls at kinks, so the hinge is smoothed over these decreasing widths. Smoothing adds at most a quarter of
 * its width to the loss.
 */
const SMOOTHINGS = [1, 0.2, 0.04, 0.008, 0.0016];
/** The fit counts as converged if its last smoothing step lowers the mean loss by less than this. */
const NEGLIGIBLE_GAIN = 1e-3;

/**
 * Minimizes a hinge-loss objective by continuation. The smoothing steps share `maxIter`, and pass on unused iterations.
 */
export function minimizeHinge(
  objective: LinearObjective,
  { maxIter, tol, onProgress }: MinimizeOptions,
): Pick<Minimum, 'position' | 'converged'> {
  let position = objective.start();
  let used = 0;
  let converged = false;
  for (const [stage, smoothing] of SMOOTHINGS.entries()) {
    const allowed = Math.ceil((maxIter - used) / (SMOOTHINGS.length - stage));
    if (allowed === 0) break;
    objective.loss.smoothing = smoothing;
    const before = objective.evaluate(position, new Float64Array(position.length));
    const report = (done: number): void => onProgress?.((used + done * allowed) / maxIter);
    const minimum = minimize(objective, position, { maxIter: allowed, tol, onProgress: report });
    position = minimum.position;
    used += minimum.iterations;
    converged = minimum.converged || before - minimum.value <= NEGLIGIBLE_GAIN;
  }
  return { position, converged };
}
