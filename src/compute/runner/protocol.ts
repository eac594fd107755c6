import type { Tasks } from './tasks.js';

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export interface RunnerSettings {
  threads: number;
  /** The limit on the whole process's resident memory. */
  megabytes: number;
}

/** The time and memory limits of one task on a table, which are tighter than the runner's own. */
export interface TaskLimits {
  seconds: number;
  timeSetting: string;
  megabytes: number;
}

/** The watchdog writes this to standard output before it kills the runner. */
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
