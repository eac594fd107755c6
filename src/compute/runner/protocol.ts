import type { Tasks } from './tasks.js';

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export interface RunnerSettings {
  threads: number;
  /** The limit on the whole process's resident memory. */
  megabytes: number;
}

/** Tighter limits, for work on a table. */
export interface TaskLimits {
  seconds: number;
  timeSetting: string;
  megabytes: number;
}

/** What a runner writes to its standard output before it ends itself. */
export const OVER_MEMORY = 'over its memory limit';

export interface TaskRequest {
  name: TaskName;
  input: unknown;
  limits?: TaskLimits;
}

/** A runner does one task at a time. It emits the fraction that is done, and 0 as soon as it begins. */
export type RunnerCalls = {
  run: (request: TaskRequest, emit: (fraction: number) => void) => Promise<{ output: unknown; residentBytes: number }>;
};
