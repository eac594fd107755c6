import { readFileSync } from 'node:fs';
import { errorCode } from './startup-error.js';

/** Linux's status line of a process, from the state field on. Other systems have none. */
function statusFields(pid: number): string[] | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
    return status.slice(status.lastIndexOf(')') + 2).split(' ');
  } catch {
    return undefined;
  }
}

export function isAlive(pid: number): boolean {
  if (!Number.isInteger(pid) || pid <= 0) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return false;
  }
  return statusFields(pid)?.[0] !== 'Z';
}

/** Names one process for good: an id is reused after a restart, but not together with its start time. */
export function processStamp(pid: number): string {
  return `${pid}-${statusFields(pid)?.[19] ?? 0}`;
}

export function isStampAlive(stamp: string): boolean {
  const pid = Number.parseInt(stamp);
  return isAlive(pid) && processStamp(pid) === stamp;
}
