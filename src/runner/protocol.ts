import type { Tasks } from './tasks.js';

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

/** A runner does one task at a time, so replies need no id. */
export interface Request {
  name: TaskName;
  input: unknown;
}

export type Outcome =
  | { kind: 'done'; output: unknown }
  /** The user's data or request is at fault. */
  | { kind: 'refused'; code: string; message: string }
  | { kind: 'threw'; message: string; stack?: string };

export type Reply = { kind: 'progress'; fraction: number } | (Outcome & { residentBytes: number });
