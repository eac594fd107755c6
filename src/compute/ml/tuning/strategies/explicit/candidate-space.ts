import type { z } from 'zod';
import { estimatorNamed, stageNamed } from '../../../catalog.js';
import { TrainingError } from '../../../data/errors.js';
import { ownStages, trialOf } from '../../trials.js';
import type { Experiment } from '../../../spec/experiment.js';
import type { ChosenCandidate } from '../../../spec/feature-choice.js';
import { quote } from '../../../../../shared/messages.js';
import { suggest } from '../../../../../shared/spelling.js';
import { isRange, valueAt, type Space } from '../../space.js';

/** Maps each parameter that a candidate's grid may name to its schema. */
function parametersOf(candidate: ChosenCandidate): Map<string, z.ZodType> {
  const entries = (params: z.ZodObject, prefix = '') =>
    Object.entries(params.shape as Record<string, z.ZodType>).map(([name, schema]) => [prefix + name, schema] as const);
  return new Map([
    ...entries(estimatorNamed(candidate.estimator.type).params),
    ...ownStages(candidate).flatMap(({ type }) => entries(stageNamed(type).params, `${type}.`)),
  ]);
}

/** Turns a candidate's grid into a space. Throws unless each listed value, and each end of a range, is valid. */
export function spaceOf(experiment: Experiment, index: number): Space {
  const candidate = experiment.candidates[index];
  const parameters = parametersOf(candidate);
  const space: Space = Object.fromEntries(
    Object.entries(candidate.grid).map(([name, dimension]) => {
      const schema = parameters.get(name);
      if (schema)
        return [
          name,
          isRange(dimension)
            ? {
                ...dimension,
                // A parameter is an integer if its schema refuses an irrational value inside the range.
                integer: !schema.safeParse(dimension.min + (dimension.max - dimension.min) / Math.PI).success,
              }
            : dimension,
        ];
      const owner = name.includes('.') ? "the candidate's stages have" : `${candidate.estimator.type} has`;
      throw new TrainingError(
        'unknown_parameter',
        `candidates[${index}].grid: ${owner} no parameter ${quote(name)}. ${suggest(name, [...parameters.keys()])}`,
      );
    }),
  );
  const first = Object.fromEntries(Object.entries(space).map(([name, dimension]) => [name, valueAt(dimension, 0)]));
  trialOf(experiment, index, first);
  for (const [name, dimension] of Object.entries(space)) {
    for (const value of isRange(dimension) ? [dimension.min, dimension.max] : [])
      trialOf(experiment, index, { ...first, [name]: value });
    const schema = parameters.get(name);
    const invalid = isRange(dimension) ? [] : dimension.filter((value) => !schema?.safeParse(value).success);
    for (const value of invalid) trialOf(experiment, index, { ...first, [name]: value });
  }
  return space;
}
