export const TASK_KINDS = ['classification', 'regression'] as const;
export type TaskKind = (typeof TASK_KINDS)[number];

/** A class as the data spelled it. */
export type Label = string | number | boolean;

export interface Classification {
  kind: 'classification';
  /** There are at least two. They are sorted, except that of two classes the positive one comes second. */
  classes: readonly Label[];
}

export interface Regression {
  kind: 'regression';
}

/** What a model learns to predict. */
export type Task = Classification | Regression;

export const REGRESSION: Regression = { kind: 'regression' };

export const isBinary = (task: Task): boolean => task.kind === 'classification' && task.classes.length === 2;

/** The numbers that a model gives for one row: a probability for each class, or one value. */
export const outputCount = (task: Task): number => (task.kind === 'classification' ? task.classes.length : 1);

/** The labels of a task's classes. A regression has none. */
export const classesOf = (task: Task): readonly Label[] => (task.kind === 'classification' ? task.classes : []);
