import { LRUCache } from 'lru-cache';
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { Problem } from '../errors/problem.js';
import { isMissing, type Backend } from './backend.js';
import type { Ledger } from './ledger.js';
import type { Remover } from './remover.js';

/** An object that the database points to, with its SHA-256 in hex. */
export interface StoredFile {
  objectKey: string;
  checksum: string;
}

function damaged(key: string, how: string): Problem {
  return new Problem(
    500,
    'stored_file_damaged',
    `The stored file ${key} ${how}. Restore it from a backup, or make it again.`,
  );
}

async function unlessMissing<Result>(key: string, reading: Promise<Result>): Promise<Result> {
  try {
    return await reading;
  } catch (error) {
    throw isMissing(error) ? damaged(key, 'is missing') : error;
  }
}

async function checksumOf(content: Readable, onChunk?: (chunk: Buffer) => void): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of content as AsyncIterable<Buffer>) {
    hash.update(chunk);
    onChunk?.(chunk);
  }
  return hash.digest('hex');
}

const checksumOfFile = (path: string): Promise<string> =>
  checksumOf(createReadStream(path, { highWaterMark: 2 ** 20 }));

/** Returns a cache key for a file, which survives a rename and changes when the file is written to. */
async function stampOf(key: string, path: string): Promise<string> {
  const { ino, size, mtimeMs } = await unlessMissing(key, stat(path));
  return `${key} ${ino} ${size} ${mtimeMs}`;
}

/** Objects are written once and never changed. Keys are made from ids alone, never from a user's text. */
export class ObjectStore {
  /** Checksums are cached by `stampOf`, so that a search does not hash its dataset again for each trial. */
  private readonly checksums = new LRUCache<string, string>({ max: 10_000 });

  constructor(
    private readonly backend: Backend,
    private readonly ledger: Ledger,
    private readonly remover: Remover,
  ) {}

  /** Writes an object atomically. `content` must not be empty. */
  put(key: string, content: Readable): Promise<void> {
    return this.recorded(key, () => this.backend.put(key, content)).finally(() => content.destroy());
  }

  /** Stores a scratch file atomically. The file may be moved, and so be gone afterwards. */
  putFile(key: string, path: string): Promise<void> {
    return this.recorded(key, () => this.backend.putFile(key, path));
  }

  async get(key: string): Promise<Readable> {
    try {
      return await this.backend.get(key);
    } catch (error) {
      if (!isMissing(error)) throw error;
      await this.remover.recover(key);
      return unlessMissing(key, this.backend.get(key));
    }
  }

  /** Gives `work` a path at which the object can be read until it ends. */
  async withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result> {
    let isFound = false;
    try {
      return await this.backend.withFile(key, (path) => {
        isFound = true;
        return work(path);
      });
    } catch (error) {
      if (isFound || !isMissing(error)) throw error;
      if (!(await this.remover.recover(key))) throw damaged(key, 'is missing');
      return this.backend.withFile(key, work);
    }
  }

  /** Rejects when the store cannot be reached or written to. On a full disk the error satisfies `isDiskFull`. */
  check(): Promise<void> {
    return this.backend.check();
  }

  async putWithChecksum(key: string, path: string): Promise<string> {
    const [stamp, checksum] = await Promise.all([stampOf(key, path), checksumOfFile(path)]);
    await this.putFile(key, path);
    this.checksums.set(stamp, checksum);
    return checksum;
  }

  async read({ objectKey, checksum }: StoredFile): Promise<Buffer> {
    const chunks: Buffer[] = [];
    if ((await checksumOf(await this.get(objectKey), (chunk) => chunks.push(chunk))) === checksum)
      return Buffer.concat(chunks);
    throw damaged(objectKey, 'does not match its checksum');
  }

  withFiles<Result>([first, ...rest]: readonly string[], work: (paths: string[]) => Promise<Result>): Promise<Result> {
    return first === undefined
      ? work([])
      : this.withFile(first, (path) => this.withFiles(rest, (paths) => work([path, ...paths])));
  }

  withCheckedFiles<Result>(files: readonly StoredFile[], work: (paths: string[]) => Promise<Result>): Promise<Result> {
    return this.withFiles(
      files.map(({ objectKey }) => objectKey),
      async (paths) => {
        for (const [at, file] of files.entries()) await this.verify(file, paths[at]);
        return work(paths);
      },
    );
  }

  /** Deletes an object that nothing points to. If the store is down, the sweep does so later. */
  discard(key: string): Promise<void> {
    return this.remover.delete(key).catch(() => undefined);
  }

  /** Soft-deletes the orphaned objects that this database stored, by moving them to swept/. Reading one restores it. */
  sweep(neededKeys: () => Promise<Set<string | null>>): Promise<void> {
    return this.remover.sweep(neededKeys);
  }

  /**
   * Records the key in the ledger before the write, so that the sweep finds a killed process's object, and again after
   * it, so that a slow upload does not look old.
   */
  private async recorded(key: string, put: () => Promise<void>): Promise<void> {
    await this.ledger.record(key);
    await put();
    await this.ledger.record(key);
  }

  private async verify({ objectKey, checksum }: StoredFile, path: string): Promise<void> {
    const stamp = await stampOf(objectKey, path);
    if ((this.checksums.get(stamp) ?? (await checksumOfFile(path))) === checksum)
      return void this.checksums.set(stamp, checksum);
    await this.backend.forget?.(objectKey);
    throw damaged(objectKey, 'does not match its checksum');
  }
}

/** Each is a folder and then an id, whose time tells `Ownership` which database made it. */
export const objectKeys = {
  upload: (datasetId: string): string => `uploads/${datasetId}`,
  table: (fileId: string): string => `datasets/${fileId}.parquet`,
  /** A trial's out-of-fold predictions, kept until its job ends. The prefix is that of stored objects, so it stays. */
  outOfFold: (runId: string): string => `scores/${runId}`,
  /** Scored rows, kept until their job ends. */
  part: (jobId: string, number: number): string => `parts/${jobId}.${number}`,
  model: (fileId: string): string => `models/${fileId}.onnx`,
};
