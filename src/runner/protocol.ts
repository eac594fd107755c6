import type { Tasks } from './tasks.js';

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export interface Limits {
  seconds: number;
  /** Of the whole process. */
  megabytes: number;
}

/** A runner does one task at a time, so replies need no id. */
export interface Request {
  name: TaskName;
  input: unknown;
  limits?: Limits;
}

export type Outcome =
  | { kind: 'done'; output: unknown }
  /** The user's data or request is at fault. */
  | { kind: 'refused'; code: string; message: string }
  /** The task is still running, and the runner must be killed. */
  | { kind: 'exceeded'; code: string; message: string }
  | { kind: 'threw'; message: string; stack?: string };

export type Reply = { kind: 'progress'; fraction: number } | (Outcome & { residentBytes: number });
