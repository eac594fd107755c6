import { TableError } from '../../errors.js';

export function damaged(kind: string, reason: string): TableError {
  return new TableError('corrupt_file', `The ${kind} is damaged or cut short (${reason}). Save and upload it again.`);
}

/** Blames the file for a decoder's error. One from the operating system, such as a full disk, is not its fault. */
export function asDamage(kind: string, error: unknown): unknown {
  if (error instanceof TableError || 'syscall' in (error as Error)) return error;
  return damaged(kind, (error as Error).message.split('\n')[0].slice(0, 200));
}
