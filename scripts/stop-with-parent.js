// npm runs a script in a shell and forwards SIGTERM only to that shell. Debian's sh then exits and orphans its command,
// and Windows has no `exec` to prevent that. Loaded with `node --import`, this file stops the command when its parent
// exits.
import { isMainThread } from 'node:worker_threads';

const CHECK_MS = 100;
const parent = process.ppid;

if (isMainThread) {
  const check = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(check);
    process.kill(process.pid, 'SIGTERM');
  }, CHECK_MS).unref();
}
