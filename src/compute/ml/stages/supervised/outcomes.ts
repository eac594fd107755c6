import { isBinary } from '../../data/task.js';
import { stratified, type Split } from '../../splits/split.js';
import { innerSplits } from '../../splits/splitter.js';
import type { StageContext } from '../stage.js';

/** What a feature's name ends in, for each outcome: the target itself, the positive class of two, or each class. */
export function outcomeSuffixes({ task }: StageContext): string[] {
  return task.kind === 'regression' || isBinary(task) ? [''] : task.classes.map((_, index) => `[${index}]`);
}

/** The values of the outcomes that `outcomeSuffixes` names. A class's are 0 and 1. */
export function outcomesOf({ target, task }: StageContext): Float64Array[] {
  if (task.kind === 'regression' || isBinary(task)) return [target];
  return task.classes.map((_, index) => target.map((label) => Number(label === index)));
}

/** The folds in which training rows get features that were fitted on other rows. In time order, none holds out the first period. */
export function crossFittingSplits({ target, task, splitRule, seed }: StageContext, folds: number): Split[] {
  const rows = stratified(target.length, task.kind === 'classification' ? target : undefined);
  return innerSplits(rows, splitRule, { folds }, seed);
}
