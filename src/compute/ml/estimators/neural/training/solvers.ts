import { minimize } from '../../optimize/minimize.js';
import type { Objective } from '../../optimize/objective.js';
import { addScaled } from '../../optimize/vectors.js';
import type { PerceptronParams } from '../params.js';
import { runAdam } from './adam.js';
import { withTrainee, type Problem, type Trainee } from './backpropagation.js';
import { checkDivergence, hasStalled, type Solution, type SolverContext } from './progress.js';

const DEFAULT_STEP_SIZE = 0.03;

export function solve(
  problem: Problem,
  start: Float64Array,
  params: PerceptronParams,
  context: SolverContext,
): Solution {
  const { solver, regParam, maxIter, tol } = params;
  return withTrainee(context.compute, problem, start, (trainee) => {
    if (solver === 'adam') return runAdam(problem, trainee, params, context);
    const objective = objectiveOf(problem, trainee, regParam);
    if (solver === 'gd') return descend(objective, start, params, context);
    return minimize(objective, start, { maxIter, tol, onProgress: context.onProgress });
  });
}

/** The objective is the mean loss of all rows, plus `regParam` × ½ Σ weight². */
export function objectiveOf({ layout, training }: Problem, trainee: Trainee, regParam: number): Objective {
  const network = trainee.open({ purpose: 'gradient', data: training, largestBatch: training.rows.length });
  const penalized = regParam > 0 ? [...layout.layers.map(({ weights }) => weights), layout.table] : [];
  return {
    evaluate(position, gradient) {
      trainee.parameters.set(position);
      trainee.gradient.fill(0);
      let value = network.pass(training.rows);
      gradient.set(trainee.gradient);
      for (const { start, length } of penalized) {
        for (let at = start; at < start + length; at++) {
          gradient[at] += regParam * position[at];
          value += 0.5 * regParam * position[at] ** 2;
        }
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
  const { maxIter, tol, stepSize = DEFAULT_STEP_SIZE } = params;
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
