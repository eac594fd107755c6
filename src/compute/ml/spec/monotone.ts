// A job's `monotone` holds for the answer only if its columns reach the estimator as they are, and in no other feature.
import { quote } from '../../../shared/messages.js';
import { estimatorNamed } from '../catalog.js';
import { TrainingError } from '../data/errors.js';
import { holdsStrings } from '../data/frame.js';
import { neededFor } from '../pipeline/derived.js';
import type { Direction } from '../pipeline/pipeline-spec.js';
import { findColumn } from './column-choice.js';
import type { Choices, ChosenCandidate } from './feature-choice.js';
import type { TrainingSpec } from './training-spec.js';

interface Job extends Choices {
  spec: TrainingSpec;
  candidates: ChosenCandidate[];
  outputCount: number;
}

function refuse(reason: string): never {
  throw new TrainingError('invalid_parameter', `monotone: ${reason}`);
}

const keepsDirections = ({ estimator }: ChosenCandidate): boolean =>
  estimatorNamed(estimator.type).keepsDirections ?? false;

function checkPaths(name: string, { automatic, groups, stages }: ChosenCandidate, { derived }: Job): void {
  const staged = groups.flatMap(({ columns }) => columns);
  if (stages.length > 0 || staged.some((column) => column.name === name))
    refuse(
      `${quote(name)} goes through stages, which could turn its direction. Put the stages in groups of other columns.`,
    );
  for (const feature of [...automatic, ...staged]) {
    if (neededFor([feature.name], derived).some(({ reads }) => reads.includes(name)))
      refuse(
        `The feature ${quote(feature.name)} is derived from ${quote(name)}, and could move the answer the other way. Ignore it, or constrain it in place of ${quote(name)}.`,
      );
  }
}

/** Gives the direction of each constrained column. Throws if the job could not keep them. */
export function directionsOf(job: Job): [column: string, direction: Direction][] {
  const { spec, columns, candidates, outputCount } = job;
  const given = Object.entries(spec.monotone ?? {});
  if (given.length === 0) return [];
  if (outputCount > 2) refuse(`The target has ${outputCount} classes. A direction needs two classes or a quantity.`);
  // The automatic mode leaves out the families that cannot keep a direction.
  const used = spec.type === 'tune' && !spec.candidates ? candidates.filter(keepsDirections) : candidates;
  const unfit = used.find((candidate) => !keepsDirections(candidate));
  if (unfit) refuse(`${unfit.estimator.type} cannot keep a direction. Use GBT, or the automatic mode.`);
  return given.map(([written, direction]) => {
    const { name, type } = findColumn('monotone', written, columns);
    if (holdsStrings(type)) refuse(`${quote(name)} is a ${type} column, whose values have no order.`);
    for (const candidate of used) checkPaths(name, candidate, job);
    if (!used.some(({ automatic }) => automatic.some((column) => column.name === name)))
      refuse(`${quote(name)} is not a feature. Check features and ignore.`);
    return [name, direction === 'increasing' ? 1 : -1];
  });
}
