import type { Readable } from 'node:stream';
import { errorCode } from '../errors/startup-error.js';

/** Where objects lie: files or S3. It has no listing, so it cannot come upon anyone else's objects. */
export interface Backend {
  /** The object appears whole or not at all. */
  put(key: string, content: Readable): Promise<void>;

  /** Like `put`, for a scratch file, which may be gone afterwards. */
  putFile(key: string, path: string): Promise<void>;

  /** For an object that does not exist, the error satisfies `isMissing`. */
  get(key: string): Promise<Readable>;

  /** Gives `work` a path at which the object can be read until it ends. A missing object fails as in `get`. */
  withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result>;

  /** Succeeds when there is no such object. */
  delete(key: string): Promise<void>;

  /** Rejects when the store cannot be reached or written to. */
  check(): Promise<void>;

  /** Drops any local copy, so that the next use fetches the object again. */
  forget?(key: string): Promise<void>;

  /** Frees the parts of a multipart upload. Succeeds when it has already ended. */
  abortUpload?(key: string, uploadId: string): Promise<void>;
}

export const isMissing = (error: unknown): boolean => errorCode(error) === 'ENOENT' || errorCode(error) === 'NoSuchKey';

/** Names a database in the store. Version 0.1.0 sweeps all that it does not know, unless it finds a second mark. */
export const markKey = (installationId: string): string => `installations/${installationId}`;
