import { TrainingError } from '../../data/errors.js';
import { minimize, type MinimizeOptions, type Minimum } from '../optimize/minimize.js';
import type { Objective } from '../optimize/objective.js';
import { SemidefiniteSolver } from '../optimize/semidefinite-solver.js';
import { addScaled, dot } from '../optimize/vectors.js';
import type { DesignMatrix } from './design/design-matrix.js';
import { gramWork } from './design/gram-matrix.js';
import type { LinearObjective } from './linear-objective.js';

const MAX_COLUMNS = 4096;
/** An exact solution is always worth this many multiplications, which take about a third of a second. */
const NEGLIGIBLE_WORK = 5e8;
/**
 * L-BFGS costs at most this many multiplications per cell with the default maxIter, at two matrix products per
 * iteration.
 */
const ITERATIVE_WORK_A_CELL = 200;
/**
 * The first step solves the equations. The second is iterative refinement, which recovers digits lost to near
 * collinearity.
 */
const NEWTON_STEPS = 2;

export function normalEquationsSuit(design: DesignMatrix): boolean {
  const width = design.columns.length;
  const work = gramWork(design) + width ** 3 / 3;
  return width <= MAX_COLUMNS && work <= NEGLIGIBLE_WORK + ITERATIVE_WORK_A_CELL * design.cellCount;
}

/**
 * Minimizes a squared loss through its Hessian: by Cholesky factorization or, with an L1 term, by OWL-QN on the
 * quadratic form, which never reads the rows.
 */
export function solveNormalEquations(
  design: DesignMatrix,
  objective: LinearObjective,
  options: MinimizeOptions,
): Pick<Minimum, 'position' | 'converged'> {
  if (design.columns.length > MAX_COLUMNS) {
    throw new TrainingError(
      'too_many_features',
      `solver "normal" takes up to ${MAX_COLUMNS} features, and ${design.columns.length} are in use. Use "l-bfgs" or "auto".`,
    );
  }
  const hessian = objective.hessian(design.rows.weights);
  const position = objective.start();
  if (objective.l1) return minimize(asQuadratic(objective, hessian), position, options);

  const solver = new SemidefiniteSolver(hessian);
  const gradient = new Float64Array(position.length);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    objective.evaluate(position, gradient);
    addScaled(position, -1, solver.solve(gradient));
  }
  return { position, converged: true };
}

function asQuadratic(objective: LinearObjective, hessian: readonly Float64Array[]): Objective {
  const gradientAtZero = new Float64Array(hessian.length);
  const valueAtZero = objective.evaluate(objective.start(), gradientAtZero);
  return {
    l1: objective.l1,
    evaluate(position, gradient) {
      for (const [index, row] of hessian.entries()) gradient[index] = gradientAtZero[index] + dot(row, position);
      return valueAtZero + (dot(position, gradientAtZero) + dot(position, gradient)) / 2;
    },
  };
}
