import { mkdir, mkdtemp, readdir, rm, stat, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isStampAlive, processStamp } from './processes.js';

const HEARTBEAT_MS = 3_600_000;
const ABANDONED_AFTER_MS = 24 * HEARTBEAT_MS;

const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true, maxRetries: 3 });

/** Only this host's processes can be looked up. Another host's folder is abandoned once its heartbeat has stopped. */
async function isAbandoned(parent: string, name: string): Promise<boolean> {
  const [stamp, host] = name.split('@');
  if (host === hostname()) return !isStampAlive(stamp);
  const status = await stat(join(parent, name)).catch(() => undefined);
  return status !== undefined && Date.now() - status.mtimeMs > ABANDONED_AFTER_MS;
}

/** This process's folder for temporary files. It is under DATA_DIR because the system's is often small or in memory. */
export class Scratch {
  private readonly heartbeat = setInterval(() => {
    utimes(this.path, new Date(), new Date()).catch(() => undefined);
  }, HEARTBEAT_MS).unref();

  private constructor(readonly path: string) {}

  /** Also removes what killed processes left. */
  static async open(dataDir: string): Promise<Scratch> {
    const parent = join(dataDir, 'scratch');
    const path = join(parent, `${processStamp(process.pid)}@${hostname()}`);
    await mkdir(path, { recursive: true, mode: 0o700 });
    for (const name of await readdir(parent)) {
      if (await isAbandoned(parent, name)) await remove(join(parent, name));
    }
    return new Scratch(path);
  }

  async withFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
    const folder = await mkdtemp(join(this.path, 'task-'));
    try {
      return await work(folder);
    } finally {
      await remove(folder);
    }
  }

  close(): Promise<void> {
    clearInterval(this.heartbeat);
    return remove(this.path);
  }
}
