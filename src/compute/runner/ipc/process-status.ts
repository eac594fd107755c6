import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';

/** Empty where there is no /proc, and for a process that has ended. */
function linuxStatus(pid: number): string {
  try {
    return readFileSync(`/proc/${pid}/status`, 'utf8');
  } catch {
    return '';
  }
}

/** Whether a signal or a debugger has stopped the process. Unlike a missed heartbeat, a busy host cannot cause this. */
export async function isStopped(pid: number): Promise<boolean> {
  if (process.platform === 'linux') return /^State:\s+t/im.test(linuxStatus(pid));
  const ps = await promisify(execFile)('ps', ['-o', 'stat=', '-p', String(pid)]).catch(() => undefined);
  return /^\s*T/.test(ps?.stdout ?? '');
}

/** The resident memory that the process shares with no other, so that a sum counts Node's own code not at all. 0 except on Linux. */
export function privateMegabytes(pid: number): number {
  return Number(/^RssAnon:\s+(\d+)/m.exec(linuxStatus(pid))?.[1] ?? 0) / 1024;
}
