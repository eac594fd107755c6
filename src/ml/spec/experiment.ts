import type { ColumnSchema } from '../data/frame.js';
import type { Warning } from '../errors.js';
import type { Task } from '../estimator.js';
import type { MetricName } from '../metrics/metric-names.js';
import { chooseFeatures, findColumn, type ColumnSummary } from './column-choice.js';
import { chooseMetric, chooseTask } from './task-choice.js';
import type { TrainingSpec } from './training-spec.js';

/** A spec checked against its dataset, with every open choice made. Plain data, so it can be sent to a runner. */
export interface Experiment {
  spec: TrainingSpec;
  task: Task;
  metric: MetricName;
  target: string;
  features: ColumnSchema[];
  warnings: Warning[];
}

/** Throws a TrainingError for whatever can be seen to be wrong without reading the rows. */
export function resolveExperiment(spec: TrainingSpec, columns: readonly ColumnSummary[]): Experiment {
  const target = findColumn('target', spec.target, columns);
  const task = chooseTask(spec, target);
  const metric = chooseMetric(spec, task, target);
  const { features, warnings } = chooseFeatures(spec, columns, target);
  if (target.missing > 0) {
    warnings.push({ code: 'missing_targets', message: `${target.missing} rows have no target and were left out.` });
  }
  return { spec, task, metric, target: target.name, features, warnings };
}

export function columnsNeeded({ features, target }: Experiment): string[] {
  return [...features.map(({ name }) => name), target];
}
