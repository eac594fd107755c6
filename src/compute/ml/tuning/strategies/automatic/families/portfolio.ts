import { estimatorNamed } from '../../../../catalog.js';
import type { TaskKind } from '../../../../data/task.js';
import type { Component, Params } from '../../../../pipeline/pipeline-spec.js';
import type { Candidate } from '../../../../spec/training-spec.js';
import type { EncodingSwitch, TrialEncoding } from '../../../../spec/trial-encoding.js';
import { encodingParams, TARGET_MIN, TARGET_TRANSFORM } from '../../../trials.js';
import { FAMILIES } from './families.js';
import type { Family, FamilyInput, FamilySearch } from './family.js';

export interface PortfolioEntry extends Pick<FamilySearch, 'initialParams' | 'space'> {
  /** The index of the family's candidate in the experiment. */
  candidate: number;
  borrowsFeatures: boolean;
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

/** Whether a candidate's family is the one that extends trends. */
export const extrapolates = (task: TaskKind, candidate: number): boolean =>
  familiesFor(task)[candidate].extrapolates ?? false;

/** The params that set a trial's encoding and its target's scale. They are the ones with a dot, as no family tunes a stage. */
export const representationOf = (params: Params): Params =>
  Object.fromEntries(Object.entries(params).filter(([name]) => name.includes('.')));

/** The params by which a trial adds combinations and pairs, which help other families too. */
export const addedFeaturesOf = (params: Params): Params =>
  Object.fromEntries(Object.entries(params).filter(([name]) => name in encodingParams({ generated: 1, pairs: 1 })));

/** How a family's first trial represents the data, and the departures from that which are tried next. */
function representationsFor(
  family: Family,
  search: FamilySearch,
  input: FamilyInput,
): { first: Params; others: Params[] } {
  const { codes, logTarget, isNonNegative } = input;
  const { encoding = {}, switches = [] } = search;
  const omitted = encoding.omitted ?? [];
  const unordered = codes.filter(({ isOrdered }) => !isOrdered).map(({ name }) => name);
  const asCategories = { categories: codes.map(({ name }) => name), omitted: [...omitted, ...unordered] };
  const onLogScale = { [TARGET_TRANSFORM]: 'log1p' };
  const isIdle = (name: string): boolean => name in input.switches && !input.switches[name as EncodingSwitch];
  const effective = (asked: TrialEncoding): Params =>
    encodingParams(Object.fromEntries(Object.entries(asked).filter(([name]) => !isIdle(name))));
  return {
    first: {
      ...effective({ ...encoding, ...(codes.length > 0 && asCategories) }),
      ...(isNonNegative && { [TARGET_MIN]: 0 }),
      ...(logTarget === 'always' && onLogScale),
    },
    others: [
      ...(logTarget === 'both' && family.triesLogTarget ? [onLogScale] : []),
      ...(codes.length > 0 ? [encodingParams({ categories: [], omitted })] : []),
      ...switches.map(effective).filter((params) => Object.keys(params).length > 0),
    ],
  };
}

/** The families that suit the data, in the order in which they are tried. Each settles its representation before its params. */
export function portfolioFor(input: FamilyInput): PortfolioEntry[] {
  return familiesFor(input.task.kind)
    .flatMap((family, candidate) => {
      const order = family.order[input.hasText ? 'text' : 'tabular'];
      const breaksDirections = input.hasDirections && !estimatorNamed(family.estimator).keepsDirections;
      return order === undefined || breaksDirections || family.suits?.(input) === false
        ? []
        : [{ family, candidate, order }];
    })
    .sort((a, b) => a.order - b.order)
    .map(({ family, candidate }) => {
      const search = family.search(input);
      const { first, others } = representationsFor(family, search, input);
      const [base, ...later] = search.initialParams;
      const represented = [first, ...others].map((representation) => ({ ...base, ...representation }));
      return {
        candidate,
        initialParams: [...represented, ...later],
        space: search.space,
        borrowsFeatures: family.borrowsFeatures ?? false,
      };
    });
}
