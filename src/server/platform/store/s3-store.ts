import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { errorCode } from '../errors/startup-error.js';
import { isMissing, markKey, type Backend } from './backend.js';
import { FileCache } from './file-cache.js';
import { S3Client } from './s3-client.js';
import type { S3Config } from '../settings/store-settings.js';

/** An upload holds one part in memory. S3 allows 10,000 parts: 80 GB. */
const PART_BYTES = 8 * 2 ** 20;
/**
 * The health check skips its write if one succeeded this recently, because writes are billed and a versioned bucket
 * keeps them.
 */
const WRITE_TRUSTED_MS = 30_000;

/** Records multipart uploads, so that those of a killed process can be aborted without listing the bucket's uploads. */
export interface UploadJournal {
  uploadBegan(key: string, uploadId: string): Promise<void>;
  uploadEnded(uploadId: string): Promise<void>;
}

interface Surroundings {
  installationId: string;
  journal: UploadJournal;
  cache: { folder: string; maxBytes: number };
}

/** Yields at least one part. All but the last have PART_BYTES exactly, as some stores demand. */
async function* partsOf(content: Readable): AsyncGenerator<{ body: Buffer; isLast: boolean }> {
  let chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of content as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    for (size += chunk.length; size > PART_BYTES; size -= PART_BYTES) {
      const all = Buffer.concat(chunks);
      chunks = [all.subarray(PART_BYTES)];
      yield { body: all.subarray(0, PART_BYTES), isLast: false };
    }
  }
  yield { body: Buffer.concat(chunks), isLast: true };
}

export class S3Store implements Backend {
  private readonly client: S3Client;
  private readonly bucket: string;
  private readonly files: FileCache;
  private wroteAt = 0;

  private constructor(
    private readonly config: S3Config,
    private readonly surroundings: Surroundings,
  ) {
    this.client = new S3Client(config);
    this.bucket = config.bucket;
    this.files = new FileCache(surroundings.cache.folder, surroundings.cache.maxBytes, async (key, path) =>
      pipeline(await this.get(key), createWriteStream(path)),
    );
  }

  /**
   * Opens the store by reading its marker object, so it needs no bucket-level permissions unless the bucket must be
   * created.
   */
  static async open(config: S3Config, surroundings: Surroundings): Promise<S3Store> {
    const store = new S3Store(config, surroundings);
    try {
      await store.ensureMark();
    } catch (error) {
      if (errorCode(error) !== 'NoSuchBucket') throw error;
      await store.createBucket();
      await store.writeMark();
    }
    return store;
  }

  async put(key: string, content: Readable): Promise<void> {
    const { journal } = this.surroundings;
    const name = this.nameOf(key);
    const parts: { part: number; etag?: string }[] = [];
    let uploadId: string | undefined;
    try {
      for await (const { body, isLast } of partsOf(content)) {
        if (isLast && !uploadId) return void (await this.send(key, body));
        if (!uploadId) {
          uploadId = String(await this.client.initiateNewMultipartUpload(this.bucket, name, {}));
          await journal.uploadBegan(key, uploadId);
        }
        const part = parts.length + 1;
        const etag = await this.send(key, body, `partNumber=${part}&uploadId=${encodeURIComponent(uploadId)}`);
        parts.push({ part, etag });
        if (isLast) await this.complete(name, uploadId, parts);
      }
    } catch (error) {
      // The abort is not awaited, because the store may be unresponsive. If it fails, the sweep retries it.
      if (uploadId) this.abortUpload(key, uploadId).catch(() => undefined);
      throw error;
    }
    if (uploadId) await journal.uploadEnded(uploadId);
  }

  putFile(key: string, path: string): Promise<void> {
    return this.put(key, createReadStream(path, { highWaterMark: 2 ** 20 }));
  }

  get(key: string): Promise<Readable> {
    return this.client.getObject(this.bucket, this.nameOf(key));
  }

  withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result> {
    return this.files.withFile(key, work);
  }

  async delete(key: string): Promise<void> {
    await this.client.removeObject(this.bucket, this.nameOf(key)).catch((error: unknown) => {
      if (!isMissing(error)) throw error;
    });
    await this.files.drop(key);
  }

  check(): Promise<void> {
    return Date.now() - this.wroteAt < WRITE_TRUSTED_MS ? this.ensureMark() : this.writeMark();
  }

  forget(key: string): Promise<void> {
    return this.files.drop(key);
  }

  async abortUpload(key: string, uploadId: string): Promise<void> {
    try {
      await this.client.abortMultipartUpload(this.bucket, this.nameOf(key), encodeURIComponent(uploadId));
    } catch (error) {
      if (errorCode(error) !== 'NoSuchUpload' && !isMissing(error)) throw error;
    }
    await this.surroundings.journal.uploadEnded(uploadId);
  }

  private nameOf(key: string): string {
    return this.config.prefix + key;
  }

  /** Puts an object, or with `query` one of its parts. Returns the ETag. */
  private async send(key: string, body: Buffer, query?: string): Promise<string | undefined> {
    const headers = { 'content-md5': createHash('md5').update(body).digest('base64') };
    const request = { method: 'PUT', bucketName: this.bucket, objectName: this.nameOf(key), query, headers };
    try {
      const answer = await this.client.makeRequestAsyncOmit(request, body);
      this.wroteAt = Date.now();
      return answer.headers.etag?.replaceAll('"', '');
    } catch (error) {
      this.wroteAt = 0;
      throw error;
    }
  }

  private async complete(name: string, uploadId: string, parts: { part: number; etag?: string }[]): Promise<void> {
    try {
      await this.client.completeMultipartUpload(this.bucket, name, uploadId, parts);
    } catch (error) {
      if (error instanceof Error) throw error;
      // S3 can report a failure here in the body of a 200, and minio then throws the parsed XML.
      const { Code: code, Message: message } = error as Record<string, string>;
      throw Object.assign(new Error(message ?? code), { code });
    }
  }

  private async ensureMark(): Promise<void> {
    try {
      await buffer(await this.get(markKey(this.surroundings.installationId)));
    } catch (error) {
      // To a caller that may not list the bucket, S3 reports a missing object as denied.
      if (!isMissing(error) && errorCode(error) !== 'AccessDenied') throw error;
      await this.writeMark();
    }
  }

  private async writeMark(): Promise<void> {
    const { installationId } = this.surroundings;
    await this.send(markKey(installationId), Buffer.from(installationId));
  }

  private async createBucket(): Promise<void> {
    try {
      await this.client.makeBucket(this.bucket, this.config.region);
    } catch (error) {
      if (errorCode(error) === 'AccessDenied')
        throw new Error('It does not exist, and these credentials may not create it.', { cause: error });
      if (errorCode(error) !== 'BucketAlreadyOwnedByYou') throw error;
    }
  }
}
