import { TrainingError } from '../../../data/errors.js';
import type { FitContext, TrainingSet } from '../../estimator.js';
import { dot } from '../../optimize/vectors.js';
import { buildDesignMatrix, type DesignMatrix } from '../design/design-matrix.js';
import type { LinearFit } from '../linear-model.js';
import type { Family } from './family.js';
import type { GlmParams } from './params.js';
import { WorkingProblem, type GlmData, type Totals } from './working-problem.js';

const MOST_HALVINGS = 40;
const MOST_START_ATTEMPTS = 30;
const SUFFICIENT_DECREASE = 0.1;
/**
 * The deviance is flat at its minimum, so its tolerance must be tighter than the precision wanted of the coefficients.
 */
const TOLERANCE_SHARE = 1e-3;
/**
 * When the deviance tends to 0, as on separable data, the tolerance is relative to this fraction of the initial
 * deviance.
 */
const NEGLIGIBLE_SHARE = 0.1;

/** One IRLS iterate. The working problem is always expanded around the latest. */
interface Iterate extends Totals {
  position: Float64Array;
  etas: Float64Array;
}

/** Fits by iteratively reweighted least squares (IRLS), with step halving until the penalized deviance falls. */
export function fitByIrls(
  { features, target, weights }: TrainingSet,
  family: Family,
  { regParam, fitIntercept, maxIter, tol }: GlmParams,
  context: FitContext,
): LinearFit & { largestFitted: number } {
  const design = buildDesignMatrix(context.compute, features, { weights, centered: fitIntercept });
  const data = { target, offset: features.offset };
  const problem = new WorkingProblem(design, family, data, regParam);
  let current = levelStart(problem, design, family, data) ?? approachedStart(problem, family, data);
  const negligible = NEGLIGIBLE_SHARE * Math.abs(current.loss);
  let converged = false;
  for (let iteration = 1; iteration <= maxIter && !converged; iteration++) {
    const { next, promised } = advance(problem, current, family);
    converged = !next || promised <= TOLERANCE_SHARE * tol * (current.loss + negligible);
    current = next ?? current;
    context.onProgress(iteration / maxIter);
  }
  const model = problem.objective.modelAt(current.position).rescaled(family.unit);
  const largestFitted = current.etas.reduce(
    (largest, eta, row) =>
      design.rows.weights[row] > 0 ? Math.max(largest, Math.abs(family.link.mean(eta))) : largest,
    0,
  );
  return { model, importances: model.importances(design.columns), converged, largestFitted };
}

function iterateAt(problem: WorkingProblem, position: Float64Array): Iterate {
  const etas = problem.etasAt(position);
  return { position, etas, ...problem.expandAround(etas) };
}

/**
 * Takes one IRLS step. `promised` is its predicted decrease, and `next` is absent when no step lowers the objective.
 */
function advance(
  problem: WorkingProblem,
  current: Iterate,
  { unit, oneSided }: Family,
): { next?: Iterate; promised: number } {
  const toLoss = current.information * unit * unit;
  const penalized = ({ loss, position }: Iterate): number => loss + toLoss * problem.objective.l2PenaltyAt(position);
  const { step, descent } = problem.stepFrom(current.position);
  const promised = descent * toLoss;
  const value = penalized(current);
  let aimed: Float64Array | undefined;
  for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    const length = 2 ** -halvings;
    if (!(length * promised > Number.EPSILON * Math.abs(value))) break;
    const next = iterateAt(
      problem,
      current.position.map((variable, index) => variable + length * step[index]),
    );
    aimed ??= next.etas;
    if (!(penalized(next) <= value - SUFFICIENT_DECREASE * length * promised)) continue;
    if (oneSided) {
      problem.stiffen(current.etas, aimed, length);
      problem.expandAround(next.etas);
    }
    return { next, promised };
  }
  return { promised };
}

/**
 * Returns the intercept-only start, at which every row has a valid mean whatever its offset, or undefined if there is
 * none.
 */
function levelStart(
  problem: WorkingProblem,
  design: DesignMatrix,
  family: Family,
  { offset }: GlmData,
): Iterate | undefined {
  if (!design.centered) return undefined;
  const level = family.link.eta(family.typicalMean);
  const { weights } = design.rows;
  const nearest = level > 0 ? Math.min : Math.max;
  let shift = offset ? dot(offset, weights) : 0;
  if (offset && family.oneSided)
    shift = offset.reduce((most, value, row) => (weights[row] > 0 ? nearest(most, value) : most), shift);
  const start = iterateAt(problem, problem.objective.start([(level - shift) / family.unit]));
  return start.loss < Infinity ? start : undefined;
}

/**
 * Finds a feasible start when `levelStart` cannot. It begins with means near the targets, which no coefficients need
 * produce, and moves them until the least squares solution gives valid means.
 */
function approachedStart(problem: WorkingProblem, { link, typicalMean }: Family, { target }: GlmData): Iterate {
  const origin = problem.objective.start();
  let etas: Float64Array = target.map((value) => link.eta(((value * typicalMean > 0 ? value : 0) + typicalMean) / 2));
  for (let attempt = 0; attempt < MOST_START_ATTEMPTS && problem.expandAround(etas).loss < Infinity; attempt++) {
    const proposal = iterateAt(problem, problem.stepFrom(origin).step);
    if (proposal.loss < Infinity) return proposal;
    etas = validBlend(problem, etas, proposal.etas);
  }
  throw new TrainingError(
    'no_valid_start',
    'No coefficients were found that give every row a valid, finite mean. Set fitIntercept to true, use the log link, or rescale the target and the offset.',
  );
}

function validBlend(problem: WorkingProblem, valid: Float64Array, invalid: Float64Array): Float64Array {
  for (let halvings = 1; halvings < MOST_HALVINGS; halvings++) {
    const share = 2 ** -halvings;
    const blend = valid.map((eta, row) => eta + share * (invalid[row] - eta));
    if (problem.expandAround(blend).loss < Infinity) return blend;
  }
  return valid;
}
