import type { TaskKind } from '../../../data/task.js';
import type { Component, Params } from '../../../pipeline/pipeline-spec.js';
import type { Candidate } from '../../../spec/training-spec.js';
import { TARGET_TRANSFORM } from '../../trials.js';
import { FAMILIES, type Family, type FamilyInput, type FamilySearch } from './families.js';

export interface PortfolioEntry extends FamilySearch {
  /** The index of the family's candidate in the experiment. */
  candidate: number;
}

/** The families that support a task, each at the index of its candidate. */
export function familiesFor(task: TaskKind): (Family & { estimator: string })[] {
  return FAMILIES.flatMap((family) => {
    const estimator = family.estimators[task];
    return estimator === undefined ? [] : [{ ...family, estimator }];
  });
}

export function familyCandidates(task: TaskKind, jobStages: readonly Component[] = []): Candidate[] {
  return familiesFor(task).map(({ estimator, stages = [] }) => ({
    estimator: { type: estimator, params: {} },
    grid: {},
    stages: [...jobStages, ...stages],
  }));
}

function withTargetScales(initialParams: Params[], family: Family, { logTarget }: FamilyInput): Params[] {
  const onLogScale = (params: Params): Params => ({ ...params, [TARGET_TRANSFORM]: 'log1p' });
  if (logTarget === 'always') return initialParams.map(onLogScale);
  const triesBoth = logTarget === 'both' && family.triesLogTarget;
  return triesBoth ? initialParams.toSpliced(1, 0, onLogScale(initialParams[0])) : initialParams;
}

/** The families that suit the data, in the order in which they are tried. */
export function portfolioFor(input: FamilyInput): PortfolioEntry[] {
  return familiesFor(input.task.kind)
    .flatMap((family, candidate) => {
      const order = family.order[input.hasText ? 'text' : 'tabular'];
      return order === undefined ? [] : [{ family, candidate, order }];
    })
    .sort((a, b) => a.order - b.order)
    .map(({ family, candidate }) => {
      const { initialParams, space } = family.search(input);
      return { candidate, initialParams: withTargetScales(initialParams, family, input), space };
    });
}
