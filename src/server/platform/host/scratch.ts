import { mkdir, mkdtemp, readdir, rm, stat, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isId } from './ids.js';
import { isStampAlive, processStamp } from './processes.js';
import { StartupError } from '../errors/startup-error.js';
import { checkWritable } from './writable.js';

const HEARTBEAT_MS = 3_600_000;
const ABANDONED_AFTER_MS = 24 * HEARTBEAT_MS;

/** A process's folder is named for its stamp and host. Version 0.1.0 wrote no prefix. */
const FOLDER_NAME = /^(fitserve-)?(\d+-\d+)@(.+)$/;

const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true, maxRetries: 3 });

/**
 * A folder without the prefix could be a user's, such as 2024-01@office, so its contents are checked before it is
 * removed.
 */
async function holdsOnlyOurFiles(path: string): Promise<boolean> {
  const names = await readdir(path);
  return names.length > 0 && names.every((name) => /^task-[a-zA-Z0-9]{6}$/.test(name) || isId(name));
}

/** Only this host's processes can be looked up. Another host's folder is abandoned once its heartbeat has stopped. */
async function isAbandoned(parent: string, name: string): Promise<boolean> {
  const match = FOLDER_NAME.exec(name);
  if (!match) return false;
  const [, prefix, stamp, host] = match;
  const path = join(parent, name);
  if (!prefix && !(await holdsOnlyOurFiles(path))) return false;
  return host === hostname() ? !isStampAlive(stamp) : Date.now() - (await stat(path)).mtimeMs > ABANDONED_AFTER_MS;
}

async function removeAbandoned(parent: string): Promise<void> {
  for (const entry of await readdir(parent, { withFileTypes: true })) {
    try {
      if (entry.isDirectory() && (await isAbandoned(parent, entry.name))) await remove(join(parent, entry.name));
    } catch {
      // Another process has just removed the folder, or it belongs to another user. Neither should fail the start.
    }
  }
}

/**
 * This process's folder for temporary files. It is under DATA_DIR because the system's temporary folder is often small
 * or in memory.
 */
export class Scratch {
  private readonly heartbeat = setInterval(() => {
    utimes(this.path, new Date(), new Date()).catch(() => undefined);
  }, HEARTBEAT_MS).unref();

  private constructor(readonly path: string) {}

  /** Creates the folder, and removes the folders that killed processes left. */
  static async open(dataDir: string): Promise<Scratch> {
    const parent = join(dataDir, 'scratch');
    const path = join(parent, `fitserve-${processStamp(process.pid)}@${hostname()}`);
    try {
      await mkdir(parent, { recursive: true, mode: 0o700 });
      await removeAbandoned(parent);
      await mkdir(path, { recursive: true, mode: 0o700 });
    } catch (error) {
      throw new StartupError(`Cannot create a folder in DATA_DIR: ${(error as Error).message}`);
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

  /** Rejects when files cannot be written here. On a full disk the error satisfies `isDiskFull`. */
  check(): Promise<void> {
    return checkWritable(this.path);
  }

  close(): Promise<void> {
    clearInterval(this.heartbeat);
    return remove(this.path);
  }
}
