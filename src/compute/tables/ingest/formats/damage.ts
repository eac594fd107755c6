import { TableError } from '../../errors.js';

export function damaged(kind: string, reason: string): TableError {
  return new TableError('corrupt_file', `The ${kind} is damaged or cut short (${reason}). Save and upload it again.`);
}

/** Converts a decoder's error to `corrupt_file`. System errors, such as a full disk, are returned unchanged. */
export function asDamage(kind: string, error: unknown): unknown {
  if (error instanceof TableError || 'syscall' in (error as Error)) return error;
  return damaged(kind, (error as Error).message.split('\n')[0].slice(0, 200));
}

export function passwordProtected(): TableError {
  return new TableError('unsupported_format', 'The workbook has a password. Save it without one, or as CSV.');
}
