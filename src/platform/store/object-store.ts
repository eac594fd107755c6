import type { Readable } from 'node:stream';

/** Objects are written once and never changed. Keys are made from ids alone, never from a user's text. */
export abstract class ObjectStore {
  /** The object appears whole or not at all. `content` must not be empty. */
  abstract put(key: string, content: Readable): Promise<void>;

  /** Like `put`, for a scratch file, which may be gone afterwards. */
  abstract putFile(key: string, path: string): Promise<void>;

  abstract get(key: string): Promise<Readable>;

  /** Gives `work` a path at which the object can be read until it ends. */
  abstract withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result>;

  withFiles<Result>([first, ...rest]: readonly string[], work: (paths: string[]) => Promise<Result>): Promise<Result> {
    return first === undefined ? work([]) : this.withFile(first, (path) => this.withFiles(rest, (paths) => work([path, ...paths])));
  }

  /** Succeeds when there is no such object. */
  abstract delete(key: string): Promise<void>;

  /** Rejects when the store cannot be used. */
  abstract check(): Promise<void>;
}

export const objectKeys = {
  upload: (datasetId: string): string => `uploads/${datasetId}`,
  table: (datasetId: string): string => `datasets/${datasetId}.parquet`,
  /** A trial's out-of-fold scores, kept until its job ends. */
  scores: (runId: string): string => `scores/${runId}`,
  model: (fileId: string): string => `models/${fileId}.onnx`,
};
