import { LRUCache } from 'lru-cache';
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { Problem } from '../http/problem.js';
import { errorCode } from '../startup-error.js';

/** An object that the database points to, with its SHA-256 in hex. */
export interface StoredFile {
  objectKey: string;
  checksum: string;
}

export interface ListedObject {
  key: string;
  storedAt: Date;
}

function damaged(key: string, how: string): Problem {
  return new Problem(
    500,
    'stored_file_damaged',
    `The stored file ${key} ${how}. Restore it from a backup, or make it again.`,
  );
}

export async function unlessMissing<Result>(key: string, reading: Promise<Result>): Promise<Result> {
  try {
    return await reading;
  } catch (error) {
    throw errorCode(error) === 'ENOENT' || errorCode(error) === 'NoSuchKey' ? damaged(key, 'is missing') : error;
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

/** Stays the same when the file is renamed, and changes when it is written to. */
async function stampOf(key: string, path: string): Promise<string> {
  const { ino, size, mtimeMs } = await unlessMissing(key, stat(path));
  return `${key} ${ino} ${size} ${mtimeMs}`;
}

/** Objects are written once and never changed. Keys are made from ids alone, never from a user's text. */
export abstract class ObjectStore {
  /** By stamp, so that a search does not read its dataset again for each trial. */
  private readonly checksums = new LRUCache<string, string>({ max: 10_000 });

  /** The object appears whole or not at all. `content` must not be empty. Without `size`, no two may put one key at once. */
  abstract put(key: string, content: Readable, size?: number): Promise<void>;

  /** Like `put`, for a scratch file, which may be gone afterwards. */
  abstract putFile(key: string, path: string): Promise<void>;

  abstract get(key: string): Promise<Readable>;

  /** Gives `work` a path at which the object can be read until it ends. */
  abstract withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result>;

  /** Succeeds when there is no such object. */
  abstract delete(key: string): Promise<void>;

  abstract list(folder: string): Promise<ListedObject[]>;

  /** Rejects when the store cannot be used. */
  abstract check(): Promise<void>;

  /** Frees what the store holds of uploads whose process was killed. */
  async abortStaleUploads(): Promise<void> {}

  /** Drops any local copy, so that the next use fetches the object again. */
  protected abstract forget(key: string): Promise<void>;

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
    return this.delete(key).catch(() => undefined);
  }

  private async verify({ objectKey, checksum }: StoredFile, path: string): Promise<void> {
    const stamp = await stampOf(objectKey, path);
    if ((this.checksums.get(stamp) ?? (await checksumOfFile(path))) === checksum)
      return void this.checksums.set(stamp, checksum);
    await this.forget(objectKey);
    throw damaged(objectKey, 'does not match its checksum');
  }
}

export const SWEPT_FOLDERS = ['uploads', 'datasets', 'scores', 'parts', 'models'];

export const objectKeys = {
  upload: (datasetId: string): string => `uploads/${datasetId}`,
  table: (fileId: string): string => `datasets/${fileId}.parquet`,
  /** A trial's out-of-fold scores, kept until its job ends. */
  scores: (runId: string): string => `scores/${runId}`,
  /** Scored rows, kept until their job ends. */
  part: (jobId: string, number: number): string => `parts/${jobId}.${number}`,
  model: (fileId: string): string => `models/${fileId}.onnx`,
};
