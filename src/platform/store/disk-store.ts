import { constants, createWriteStream } from 'node:fs';
import { access, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Scratch } from '../scratch.js';
import { ObjectStore, unlessMissing, type ListedObject } from './object-store.js';

async function flush(path: string): Promise<void> {
  const file = await open(path);
  await file.sync().finally(() => file.close());
}

/** Objects as files. Each is written in the scratch folder, on the same disk, and then renamed into place. */
export class DiskStore extends ObjectStore {
  private constructor(
    private readonly root: string,
    private readonly scratch: Scratch,
  ) {
    super();
  }

  static async open(root: string, scratch: Scratch): Promise<DiskStore> {
    await mkdir(root, { recursive: true, mode: 0o700 });
    return new DiskStore(root, scratch);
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
    await flush(path);
    await rename(path, target);
    await flush(dirname(target));
  }

  async get(key: string): Promise<Readable> {
    return (await unlessMissing(key, open(join(this.root, key)))).createReadStream();
  }

  withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result> {
    return work(join(this.root, key));
  }

  delete(key: string): Promise<void> {
    return rm(join(this.root, key), { force: true });
  }

  async list(folder: string): Promise<ListedObject[]> {
    await mkdir(join(this.root, folder), { recursive: true });
    const objects: ListedObject[] = [];
    for (const name of await readdir(join(this.root, folder))) {
      // The time of the last change of state, which the rename into place is.
      const status = await stat(join(this.root, folder, name)).catch(() => undefined);
      if (status) objects.push({ key: `${folder}/${name}`, storedAt: status.ctime });
    }
    return objects;
  }

  protected async forget(): Promise<void> {}

  check(): Promise<void> {
    return access(this.root, constants.W_OK);
  }
}
