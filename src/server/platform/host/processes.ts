import { spawnSync } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { errorCode } from '../errors/startup-error.js';

/** Returns the fields of /proc/PID/stat from the state field on, or undefined on systems without /proc. */
function statusFields(pid: number): string[] | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
    return status.slice(status.lastIndexOf(')') + 2).split(' ');
  } catch {
    return undefined;
  }
}

/** Reads a field with `ps` on systems that have no /proc. Windows has neither. */
function askPs(pid: number, field: string): string | undefined {
  if (process.platform === 'linux' || process.platform === 'win32') return undefined;
  const env = { PATH: '/bin:/usr/bin', LC_ALL: 'C', TZ: 'UTC' };
  const { status, stdout } = spawnSync('ps', ['-o', `${field}=`, '-p', String(pid)], { env, encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** Returns the name of the process's executable, or undefined if the system does not report it. */
export function programOf(pid: number): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/comm`, 'utf8').trim();
  } catch {
    const path = askPs(pid, 'comm');
    return path && basename(path);
  }
}

/** Returns the process's working directory, or undefined if the system does not report it. */
export function workingDirectoryOf(pid: number): string | undefined {
  try {
    return readlinkSync(`/proc/${pid}/cwd`);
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

/** Identifies a process by its pid and start time, because a pid alone can be reused. */
export function processStamp(pid: number): string {
  const started = statusFields(pid)?.[19] ?? Date.parse(`${askPs(pid, 'lstart')} UTC`);
  return `${pid}-${started || 0}`;
}

export function isStampAlive(stamp: string): boolean {
  const pid = Number.parseInt(stamp);
  // A stamp without a start time can be checked only by its pid.
  return isAlive(pid) && (stamp === `${pid}-0` || processStamp(pid) === stamp);
}
