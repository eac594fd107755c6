import type { Limits } from '../limits.js';
import type { Tasks } from './tasks.js';

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

/** A runner's argument. */
export interface RunnerSettings {
  threads: number;
  /** Of the whole process. */
  megabytes: number;
  limits: Limits;
}

/** Tighter ones, for work on a table. */
export interface TaskLimits {
  seconds: number;
  timeSetting: string;
  megabytes: number;
}

/** What a runner writes to its standard output before it ends itself. */
export const OVER_MEMORY = 'over its memory limit';

/** A runner does one task at a time, so replies need no id. */
export interface Request {
  name: TaskName;
  input: unknown;
  limits?: TaskLimits;
}

export type Outcome =
  | { kind: 'done'; output: unknown }
  /** The user's data or request is at fault. */
  | { kind: 'refused'; code: string; message: string }
  | { kind: 'threw'; message: string; stack?: string };

export type Reply = { kind: 'progress'; fraction: number } | (Outcome & { residentBytes: number });
