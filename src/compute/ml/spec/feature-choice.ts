import { estimatorNamed, stageNamed } from '../catalog.js';
import { parameterWithRole } from '../estimators/parameter-roles.js';
import { holdsStrings, type ColumnSchema } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import { rawColumnsOf } from '../pipeline/derived.js';
import type { Component, DerivedColumn, FeatureGroup } from '../pipeline/pipeline-spec.js';
import { quote } from '../../../shared/messages.js';
import type { AutomaticColumn } from './automatic-encoding.js';
import { findColumn, matchColumns, type ColumnSummary } from './column-choice.js';
import type { Candidate } from './training-spec.js';

/** The columns that a job's features can be chosen from. */
export interface Choices {
  /** The raw and the derived columns. */
  columns: readonly ColumnSummary[];
  derived: readonly DerivedColumn[];
  target: string;
  ignored: ReadonlySet<string>;
  /** Patterns skip the `groupBy` column, because every held-out group would be an unseen category. */
  groupBy?: string;
  /** The job's weights, which are never a feature. */
  weightCol?: string;
}

/** A candidate with its columns looked up. */
export interface ChosenCandidate {
  estimator: Component;
  grid: Candidate['grid'];
  /** These columns are encoded automatically, to suit their type and the estimator. */
  automatic: AutomaticColumn[];
  groups: FeatureGroup[];
  stages: Component[];
}

type ColumnRole = 'weightCol' | 'offsetCol';

const usesTarget = (name: string, { derived, target }: Choices): boolean => rawColumnsOf([name], derived).has(target);

function refuseTarget(field: string, name: string, { target }: Choices): never {
  const relation = name === target ? 'is' : 'is derived from';
  throw new TrainingError(
    'target_in_features',
    `${field}: ${quote(name)} ${relation} the target, which a prediction does not have. Remove it.`,
  );
}

function refuseWeights(field: string, name: string): never {
  throw new TrainingError(
    'invalid_parameter',
    `${field}: ${quote(name)} is the job's weightCol, which is never a feature. Remove it, or derive a copy of it to learn from.`,
  );
}

/** A weight may be derived from the target. An offset may not, as predictions need it. */
export function checkedRoleColumn(role: ColumnRole, name: unknown, choices: Choices): string | undefined {
  if (typeof name !== 'string') return undefined;
  const column = findColumn(role, name, choices.columns);
  if (column.type !== 'integer' && column.type !== 'number') {
    throw new TrainingError(
      'wrong_type',
      `${role}: ${quote(column.name)} is a ${column.type} column, not a numeric one.`,
    );
  }
  if (role === 'offsetCol' && usesTarget(column.name, choices)) refuseTarget(role, column.name, choices);
  return column.name;
}

/** The column that an estimator's params name for the role. */
export function roleColumn(role: ColumnRole, { type, params }: Component, choices: Choices): string | undefined {
  const parameter = parameterWithRole(estimatorNamed(type), role);
  return parameter && checkedRoleColumn(role, params[parameter], choices);
}

/** The columns that the estimator takes in one of the `roles`, in any of its trials. */
export function roleColumns(
  { estimator, grid }: Pick<Candidate, 'estimator' | 'grid'>,
  choices: Choices,
  roles: readonly ColumnRole[] = ['weightCol', 'offsetCol'],
): string[] {
  return roles.flatMap((role) => {
    const parameter = parameterWithRole(estimatorNamed(estimator.type), role);
    if (parameter === undefined) return [];
    const tried = grid[parameter];
    return [estimator.params[parameter], ...(Array.isArray(tried) ? tried : [])].flatMap(
      (name) => checkedRoleColumn(role, name, choices) ?? [],
    );
  });
}

/** A pattern skips the target and the `reserved` columns. Naming the target or the job's weights is an error. */
function choose(
  field: string,
  patterns: readonly string[],
  choices: Choices,
  reserved: ReadonlySet<string>,
): AutomaticColumn[] {
  const named = new Set(patterns.map((pattern) => pattern.trim()));
  return matchColumns(field, patterns, choices.columns).flatMap((column) => {
    const { name, type, missing, distinct } = column;
    const isNamed = named.has(name);
    if (choices.ignored.has(name) || (!isNamed && (reserved.has(name) || name === choices.target))) return [];
    if (name === choices.weightCol && name !== choices.target) refuseWeights(field, name);
    return usesTarget(name, choices)
      ? refuseTarget(field, name, choices)
      : [{ name, type, missing, distinct, isNamed }];
  });
}

const schemaOf = ({ name, type }: ColumnSchema): ColumnSchema => ({ name, type });

export function chooseFeatures(candidate: Candidate, choices: Choices): ChosenCandidate {
  const { estimator, grid, features = ['*'], stages = [] } = candidate;
  const reserved = new Set([
    ...roleColumns(candidate, choices),
    ...[choices.groupBy ?? [], choices.weightCol ?? []].flat(),
  ]);
  const patterns: string[] = [];
  const groups: FeatureGroup[] = [];
  features.forEach((entry, at) => {
    if (typeof entry === 'string') patterns.push(entry);
    else if (entry.stages.length === 0) patterns.push(...entry.columns);
    else
      groups.push({
        columns: choose(`features[${at}].columns`, entry.columns, choices, reserved).map(schemaOf),
        stages: entry.stages,
      });
  });
  const grouped = groups.flatMap(({ columns }) => columns.map(({ name }) => name));
  const automatic = choose('features', patterns, choices, new Set([...reserved, ...grouped]));
  if (automatic.length + grouped.length === 0)
    throw new TrainingError('no_features', 'No column is left to learn from. Check features and ignore.');

  // A Spark pipeline for one text column lists its text stages with the others.
  const startsOnText = stages.length > 0 && stageNamed(stages[0].type).takes === 'strings';
  if (startsOnText && grouped.length === 0 && automatic.every(({ type }) => holdsStrings(type))) {
    const textStages = stages.findLastIndex(({ type }) => stageNamed(type).takes === 'tokens') + 1;
    const group = { columns: automatic.map(schemaOf), stages: stages.slice(0, textStages || undefined) };
    return { estimator, grid, automatic: [], groups: [group], stages: stages.slice(group.stages.length) };
  }
  return { estimator, grid, automatic, groups: groups.filter(({ columns }) => columns.length > 0), stages };
}
