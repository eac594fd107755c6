import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';

/** Reads /proc/PID/status. Returns an empty string if there is no /proc or the process has ended. */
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

/**
 * Returns the process's anonymous resident memory (RssAnon), or 0 on systems other than Linux. Shared pages such as
 * Node's own code are left out, so the sizes of several processes can be summed.
 */
export function privateMegabytes(pid: number): number {
  return Number(/^RssAnon:\s+(\d+)/m.exec(linuxStatus(pid))?.[1] ?? 0) / 1024;
}
