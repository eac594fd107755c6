import { spawnSync } from 'node:child_process';

/** Living processes, without the dead ones that nobody has reaped. */
function processTable() {
  const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' });
  return [...stdout.matchAll(/^ *(\d+) +(\d+) +([^Z\s]\S*) +(.*)$/gm)].map(([, pid, parent, state, command]) => ({
    pid: Number(pid),
    parent: Number(parent),
    state,
    command,
  }));
}

export function descendantsOf(pid, table = processTable()) {
  return table.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendantsOf(child.pid, table)]);
}

export const runnersOf = (pid) => descendantsOf(pid).filter(({ command }) => command.includes('runner.main'));

export function survivorsOf(processes) {
  const living = new Set(processTable().map(({ pid }) => pid));
  return processes.filter(({ pid }) => living.has(pid));
}

/** A process may have ended since it was listed. */
export function signalAll(pids, signal) {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }
}

export const withDescendants = (pid) => [pid, ...descendantsOf(pid).map((child) => child.pid)];
