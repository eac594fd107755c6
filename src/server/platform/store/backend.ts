import type { Readable } from 'node:stream';
import { errorCode } from '../errors/startup-error.js';

/**
 * The storage behind the object store: local files or S3. It cannot list objects, so it never touches anyone else's.
 */
export interface Backend {
  /** Writes an object atomically. */
  put(key: string, content: Readable): Promise<void>;

  /** Stores a scratch file atomically. The file may be moved, and so be gone afterwards. */
  putFile(key: string, path: string): Promise<void>;

  /** For an object that does not exist, the error satisfies `isMissing`. */
  get(key: string): Promise<Readable>;

  /** Gives `work` a path at which the object can be read until it ends. A missing object fails as in `get`. */
  withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result>;

  /** Deletes an object. It also succeeds if the object does not exist. */
  delete(key: string): Promise<void>;

  /** Rejects when the store cannot be reached or written to. */
  check(): Promise<void>;

  /** Drops any local copy, so that the next use fetches the object again. */
  forget?(key: string): Promise<void>;

  /** Frees the parts of a multipart upload. Succeeds when it has already ended. */
  abortUpload?(key: string, uploadId: string): Promise<void>;
}

export const isMissing = (error: unknown): boolean => errorCode(error) === 'ENOENT' || errorCode(error) === 'NoSuchKey';

/**
 * The key of the marker object that records a database's use of the store. Version 0.1.0 sweeps every object that it
 * does not know, unless it finds a second marker.
 */
export const markKey = (installationId: string): string => `installations/${installationId}`;
