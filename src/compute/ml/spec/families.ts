import type { TaskKind } from '../data/task.js';
import type { Candidate, TrainingSpec } from './training-spec.js';

/** A family's place here is the index of its candidate. */
export const FAMILIES = ['boosting', 'linear', 'forest', 'extraTrees', 'network', 'bayes'] as const;
export type Family = (typeof FAMILIES)[number];

export const DEFAULT_BUDGET_SECONDS = 60;

export const isAutomatic = (spec: TrainingSpec): boolean => spec.type === 'tune' && spec.candidates === undefined;

export function budgetOf(spec: TrainingSpec): number | undefined {
  const given = spec.type === 'tune' ? spec.search?.timeBudgetSeconds : undefined;
  return given ?? (isAutomatic(spec) ? DEFAULT_BUDGET_SECONDS : undefined);
}

export function familyCandidates({ stages = [] }: TrainingSpec, task: TaskKind): Candidate[] {
  const kind = task === 'classification' ? 'Classifier' : 'Regressor';
  const candidate = (type: string, own = stages): Candidate => ({
    estimator: { type, params: {} },
    grid: {},
    stages: own,
  });
  const scaled = [...stages, { type: 'SoftClipScaler', params: {} }];
  return [
    candidate(`GBT${kind}`),
    candidate(task === 'classification' ? 'LogisticRegression' : 'LinearRegression', scaled),
    candidate(`RandomForest${kind}`),
    candidate(`ExtraTrees${kind}`),
    candidate(`MultilayerPerceptron${kind}`, scaled),
    ...(task === 'classification' ? [candidate('NaiveBayes')] : []),
  ];
}
