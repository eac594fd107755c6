// These functions give the cores and memory that this process may use, which a container's cgroup can limit.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { dirname, join } from 'node:path';

const CGROUPS = '/sys/fs/cgroup';

type ReadFile = (path: string) => string;

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/**
 * Lists a cgroup's folder and its ancestors, whose limits also apply. A container often sees its own group as the root.
 */
function foldersOf(mount: string, group: string): string[] {
  return [join(mount, group), ...(group === '/' || group === '.' ? [] : foldersOf(mount, dirname(group)))];
}

/** Returns the CPU quota in cores, under cgroup v2 or v1. Node 20's `availableParallelism` ignores it. */
export function cpuQuota(read: ReadFile = readOrEmpty): number {
  const groups = read('/proc/self/cgroup');
  const v2 = foldersOf(CGROUPS, /^0::(.+)$/m.exec(groups)?.[1] ?? '/').map((folder) =>
    read(join(folder, 'cpu.max')).split(' '),
  );
  const v1 = foldersOf(join(CGROUPS, 'cpu'), /^\d+:(?:.*,)?cpu(?:,.*)?:(.+)$/m.exec(groups)?.[1] ?? '/').map((folder) =>
    ['cpu.cfs_quota_us', 'cpu.cfs_period_us'].map((name) => read(join(folder, name))),
  );
  return Math.min(
    ...[...v2, ...v1].map(([quota, period]) => Number(quota) / Number(period)).filter((cores) => cores > 0),
  );
}

export const usableCores = (): number => Math.min(availableParallelism(), Math.ceil(cpuQuota()));

export const usableMegabytes = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
