// Memory as Linux reports it, in MB.
import { readdirSync, readFileSync } from 'node:fs';

function read(path) {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

export const residentOf = (pid) => Number(/VmRSS:\s+(\d+)/.exec(read(`/proc/${pid}/status`))?.[1] ?? 0) / 1024;

export function runnersOf(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
    read(`/proc/${pid}/task/${task}/children`).split(' '),
  );
  return children.filter((child) => child && read(`/proc/${child}/cmdline`).includes('runner.main'));
}

/** Adds to the result of `work` the most that any one runner held meanwhile. */
export async function withRunnerPeak(pid, work) {
  let megabytes = 0;
  const sampling = setInterval(() => (megabytes = Math.max(megabytes, ...runnersOf(pid).map(residentOf))), 50);
  return { ...(await work().finally(() => clearInterval(sampling))), megabytes: Math.round(megabytes) };
}
