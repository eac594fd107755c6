import type { TaskKind } from '../../../data/task.js';
import type { Component, Params } from '../../../pipeline/pipeline-spec.js';
import type { Candidate } from '../../../spec/training-spec.js';
import { encodingParams, TARGET_MIN, TARGET_TRANSFORM } from '../../trials.js';
import { FAMILIES, type Family, type FamilyInput, type FamilySearch } from './families.js';

export interface PortfolioEntry extends Omit<FamilySearch, 'encoding'> {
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

/** Whether a candidate's family is the one that extends trends. */
export const extrapolates = (task: TaskKind, candidate: number): boolean =>
  familiesFor(task)[candidate].extrapolates ?? false;

/** Takes the codes as categories in every trial, and adds a second trial in which they are quantities alone. */
function withEncodings(initialParams: Params[], { encoding = {} }: FamilySearch, { codes }: FamilyInput): Params[] {
  const asQuantities = initialParams.map((params) => ({ ...params, ...encodingParams(encoding) }));
  if (codes.length === 0) return asQuantities;
  const unordered = codes.filter(({ isOrdered }) => !isOrdered).map(({ name }) => name);
  const asCategories = encodingParams({
    categories: codes.map(({ name }) => name),
    omitted: [...(encoding.omitted ?? []), ...unordered],
  });
  return asQuantities.map((params) => ({ ...params, ...asCategories })).toSpliced(1, 0, asQuantities[0]);
}

/** The families that suit the data, in the order in which they are tried. */
export function portfolioFor(input: FamilyInput): PortfolioEntry[] {
  return familiesFor(input.task.kind)
    .flatMap((family, candidate) => {
      const order = family.order[input.hasText ? 'text' : 'tabular'];
      return order === undefined || family.suits?.(input) === false ? [] : [{ family, candidate, order }];
    })
    .sort((a, b) => a.order - b.order)
    .map(({ family, candidate }) => {
      const search = family.search(input);
      const floored = search.initialParams.map((params) => ({
        ...params,
        ...(input.isNonNegative && { [TARGET_MIN]: 0 }),
      }));
      const initialParams = withTargetScales(withEncodings(floored, search, input), family, input);
      return { candidate, initialParams, space: search.space };
    });
}
