import { createWriteStream, existsSync } from 'node:fs';
import { access, mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Scratch } from '../host/scratch.js';
import { checkWritable } from '../host/writable.js';
import { markKey, type Backend } from './backend.js';

async function flush(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** Windows can fsync only a handle that is open for writing, so folders are not flushed there. */
const flushFile = (path: string): Promise<void> => flush(path, 'r+');
const flushFolder = async (path: string): Promise<void> =>
  process.platform === 'win32' ? undefined : flush(path, 'r');

/** Stores objects as files. Each is written in the scratch folder, on the same disk, and then renamed into place. */
export class DiskStore implements Backend {
  private constructor(
    private readonly root: string,
    private readonly scratch: Scratch,
  ) {}

  static async open(root: string, scratch: Scratch, installationId: string): Promise<DiskStore> {
    await mkdir(root, { recursive: true, mode: 0o700 });
    const store = new DiskStore(root, scratch);
    const mark = markKey(installationId);
    if (!existsSync(join(root, mark))) await store.put(mark, Readable.from([Buffer.from(installationId)]));
    return store;
  }

  put(key: string, content: Readable): Promise<void> {
    return this.scratch.withFolder(async (folder) => {
      const draft = join(folder, 'object');
      await pipeline(content, createWriteStream(draft, { highWaterMark: 2 ** 20 }));
      await this.putFile(key, draft);
    });
  }

  async putFile(key: string, path: string): Promise<void> {
    const target = join(this.root, key);
    await mkdir(dirname(target), { recursive: true });
    // The database is about to point at this object, so it must survive a power cut as well.
    await flushFile(path);
    await rename(path, target);
    await flushFolder(dirname(target));
  }

  async get(key: string): Promise<Readable> {
    return (await open(join(this.root, key))).createReadStream();
  }

  async withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result> {
    const path = join(this.root, key);
    await access(path);
    return work(path);
  }

  delete(key: string): Promise<void> {
    return rm(join(this.root, key), { force: true });
  }

  check(): Promise<void> {
    return checkWritable(this.root);
  }
}
