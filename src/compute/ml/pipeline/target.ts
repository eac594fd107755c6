import { limits, theLimit } from '../../../shared/limits.js';
import type { Column } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import { classesOf, REGRESSION, type Label, type Task, type TaskKind } from '../data/task.js';
import { listOf, quote } from '../../../shared/messages.js';

const POSITIVE_WORD = /^(1|true|yes)$/i;

export interface Target {
  name: string;
  /** A value or class index for each row; NaN where the row has no target. */
  values: Float64Array;
  task: Task;
  /** The job's `weightCol`, which weights fits and metrics. Every weight is above 0. */
  weights?: Float64Array;
}

/** Returns a numeric key for each row, and the label that each key stands for. */
function keysOf(column: Column): { keys: Float64Array | Int32Array; labelOf: (key: number) => Label | undefined } {
  if (column.kind === 'strings') return { keys: column.codes, labelOf: (code) => column.dictionary[code] || undefined };
  const labelOf = (value: number): Label | undefined =>
    Number.isNaN(value) ? undefined : column.type === 'boolean' ? value === 1 : value;
  return { keys: column.values, labelOf };
}

interface ClassTally {
  key: number;
  label: Label;
  rows: number;
}

function tallyClasses(column: Column): ClassTally[] {
  const { keys, labelOf } = keysOf(column);
  const counts = new Map<number, number>();
  for (let row = 0; row < keys.length; row++) {
    counts.set(keys[row], (counts.get(keys[row]) ?? 0) + 1);
    if (counts.size > limits.MAX_CLASSES + 1) break;
  }
  return [...counts]
    .flatMap(([key, rows]) => {
      const label = labelOf(key);
      return label === undefined ? [] : [{ key, label, rows }];
    })
    .sort((a, b) => (a.label < b.label ? -1 : 1));
}

function choosePositive(classes: ClassTally[], wanted: Label | undefined): ClassTally {
  if (wanted === undefined) {
    const named = classes.find(({ label }) => POSITIVE_WORD.test(String(label)));
    return named ?? (classes[0].rows < classes[1].rows ? classes[0] : classes[1]);
  }
  const found = classes.find(({ label }) =>
    typeof label === 'boolean' ? String(label) === String(wanted).toLowerCase() : String(label) === String(wanted),
  );
  if (found) return found;
  const labels = listOf(classes.map(({ label }) => label));
  throw new TrainingError(
    'unknown_class',
    `positiveClass: the target has no class ${quote(wanted)}. Choose from ${labels}.`,
  );
}

function checkClassCount(name: string, classes: readonly ClassTally[]): void {
  if (classes.length > limits.MAX_CLASSES) {
    throw new TrainingError(
      'too_many_classes',
      `The target ${quote(name)} has more classes than ${theLimit('MAX_CLASSES')}.`,
    );
  }
  if (classes.length > 2 && classes.every(({ rows }) => rows === 1)) {
    throw new TrainingError(
      'unusable_target',
      `The target ${quote(name)} differs in every row, like an id, so it has no classes to learn.`,
    );
  }
  if (classes.length < 2) {
    const found = classes.length === 0 ? 'no value' : `only the class ${quote(classes[0].label)}`;
    throw new TrainingError(
      'one_class',
      `The target ${quote(name)} has ${found}. Classification needs at least two classes.`,
    );
  }
}

export function readTarget(column: Column, kind: TaskKind, positiveClass?: Label): Target {
  const { name } = column;
  if (kind === 'regression' && column.kind === 'numbers') return { name, values: column.values, task: REGRESSION };
  let classes = tallyClasses(column);
  checkClassCount(name, classes);
  if (classes.length === 2) {
    const positive = choosePositive(classes, positiveClass);
    classes = [...classes.filter((other) => other !== positive), positive];
  }
  const indexOf = new Map(classes.map(({ key }, index) => [key, index]));
  const { keys } = keysOf(column);
  const values = new Float64Array(keys.length);
  for (let row = 0; row < keys.length; row++) values[row] = indexOf.get(keys[row]) ?? NaN;
  return { name, values, task: { kind: 'classification', classes: classes.map(({ label }) => label) } };
}

/** Counts the rows of each class, or sums their weights. Returns undefined for regression. */
export function countClasses({ values, task }: Target, weights?: Float64Array): number[] | undefined {
  if (task.kind === 'regression') return undefined;
  const counts = new Float64Array(task.classes.length);
  for (let row = 0; row < values.length; row++) counts[values[row]] += weights ? weights[row] : 1;
  return [...counts];
}

/** Reads a test dataset's target, with the class indices of the training target. */
export function readTargetLike(column: Column, { name, task }: Target): Target {
  if (task.kind === 'regression' && column.kind === 'numbers') return { name, task, values: column.values };
  const indexOf = new Map(classesOf(task).map((label, index) => [String(label), index]));
  const { keys, labelOf } = keysOf(column);
  const values = Float64Array.from(keys, (key) => {
    const label = labelOf(key);
    const index = label === undefined ? NaN : indexOf.get(String(label));
    if (index !== undefined) return index;
    throw new TrainingError(
      'unknown_class',
      `split.testDatasetId: the test rows have the class ${quote(label)}, which no training row has.`,
    );
  });
  return { name, task, values };
}
