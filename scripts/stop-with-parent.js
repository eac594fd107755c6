// npm runs a script in a shell and passes SIGTERM on to that shell alone. Debian's sh then ends and leaves its command
// running, and Windows has no `exec` to prevent that. With `node --import`, this stops the command once its shell is gone.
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
