import type { Examples } from '../../../pipeline/examples.js';
import type { Experiment } from '../../../spec/experiment.js';
import { budgetOf, DEFAULT_BUDGET_SECONDS } from '../../../spec/families.js';
import { classesOf } from '../../../data/task.js';

/** A text costs a fit about as much as this many numbers. */
const TEXT_WIDTH = 50;
const SKEWED = 1;

/** All that the automatic mode knows of a dataset before its first trial. None of it comes from the test rows. */
export interface Facts {
  rowCount: number;
  width: number;
  hasText: boolean;
  classCount: number;
  budget: number;
  /** Whether the target is fitted on the log scale, or both scales are tried. */
  logTarget: 'always' | 'never' | 'both';
  /** Of the target, as it is and on the log scale. */
  deviations: { plain: number; log: number };
}

function momentsOf(values: Float64Array): { deviation: number; skew: number } {
  const mean = values.reduce((sum, value) => sum + value / values.length, 0);
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2 / values.length, 0)) || 1;
  return { deviation, skew: values.reduce((sum, value) => sum + ((value - mean) / deviation) ** 3 / values.length, 0) };
}

export function factsOf({ target }: Examples, { spec, metric, candidates }: Experiment): Facts {
  const [{ automatic, groups }] = candidates;
  const columns = [...automatic, ...groups.flatMap((group) => group.columns)];
  const texts = columns.filter(({ type }) => type === 'text').length;
  const plain = momentsOf(target.values);
  const allowsLog = target.task.kind === 'regression' && !target.values.some((value) => value < 0);
  const needsLog = spec.targetTransform !== undefined || metric === 'rmsle';
  return {
    rowCount: target.values.length,
    width: columns.length + TEXT_WIDTH * texts,
    hasText: texts > 0,
    classCount: classesOf(target.task).length,
    budget: budgetOf(spec) ?? DEFAULT_BUDGET_SECONDS,
    logTarget: needsLog ? 'always' : allowsLog && plain.skew > SKEWED ? 'both' : 'never',
    deviations: {
      plain: plain.deviation,
      log: needsLog || allowsLog ? momentsOf(target.values.map(Math.log1p)).deviation : 1,
    },
  };
}
