import { Client, type BucketItem } from 'minio';
import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { MEGABYTE } from '../config.js';
import type { S3Config } from './store-settings.js';
import { timeOfId } from '../ids.js';
import { errorCode } from '../startup-error.js';
import { FileCache } from './file-cache.js';
import { ObjectStore, SWEPT_FOLDERS, unlessMissing, type ListedObject } from './object-store.js';

/** The client holds a part in memory, and would choose 528 MB for a stream. S3 allows 10,000 parts: 80 GB. */
const PART_BYTES = 8 * MEGABYTE;

const SILENCE_MS = 15_000;
const STALE_UPLOAD_MS = 24 * 3_600_000;

/** The client would wait for ever on a store that has stopped answering. */
function withTimeout({ request }: Pick<typeof http, 'request'>): Pick<typeof http, 'request'> {
  const timed = (...args: Parameters<typeof request>): http.ClientRequest => {
    const sent = request(...args);
    return sent.setTimeout(SILENCE_MS, () =>
      sent.destroy(Object.assign(new Error('The object store did not answer.'), { code: 'ETIMEDOUT' })),
    );
  };
  return { request: timed as typeof request };
}

export class S3Store extends ObjectStore {
  private readonly client: Client;
  private readonly bucket: string;
  private readonly files: FileCache;

  constructor(
    private readonly config: S3Config,
    cache: { folder: string; maxBytes: number },
  ) {
    super();
    const { endpoint, accessKey, secretKey, region } = config;
    const useSSL = endpoint.protocol === 'https:';
    const port = Number(endpoint.port || (useSSL ? 443 : 80));
    this.client = new Client({
      endPoint: endpoint.hostname,
      port,
      useSSL,
      accessKey,
      secretKey,
      region,
      partSize: PART_BYTES,
      transport: withTimeout(useSSL ? https : http),
    });
    this.bucket = config.bucket;
    this.files = new FileCache(cache.folder, cache.maxBytes, async (key, path) =>
      pipeline(await this.get(key), createWriteStream(path)),
    );
  }

  async ensureBucket(): Promise<void> {
    if (await this.client.bucketExists(this.bucket)) return;
    try {
      await this.client.makeBucket(this.bucket, this.config.region);
    } catch (error) {
      if (errorCode(error) !== 'BucketAlreadyOwnedByYou') throw error;
    }
  }

  async put(key: string, content: Readable, size?: number): Promise<void> {
    // The client only starts to listen after a round trip, and would wait for ever on a stream that failed before it.
    const broken = new Promise<never>((_, reject) => content.on('error', reject));
    try {
      await Promise.race([broken, this.client.putObject(this.bucket, key, content, size)]);
    } catch (error) {
      content.destroy();
      void this.client.removeIncompleteUpload(this.bucket, key).catch(() => undefined);
      throw error;
    }
  }

  async putFile(key: string, path: string): Promise<void> {
    const { size } = await stat(path);
    await this.put(key, createReadStream(path), size);
  }

  get(key: string): Promise<Readable> {
    return unlessMissing(key, this.client.getObject(this.bucket, key));
  }

  withFile<Result>(key: string, work: (path: string) => Promise<Result>): Promise<Result> {
    return this.files.withFile(key, work);
  }

  async delete(key: string): Promise<void> {
    await this.client.removeObject(this.bucket, key);
    await this.files.drop(key);
  }

  async list(folder: string): Promise<ListedObject[]> {
    const items = (await this.client.listObjectsV2(this.bucket, `${folder}/`, true).toArray()) as BucketItem[];
    return items.flatMap(({ name, lastModified }) =>
      name && lastModified ? [{ key: name, storedAt: lastModified }] : [],
    );
  }

  /**
   * Every key holds an id from about the time at which its upload began. The first 1,000 uploads of a folder are looked at,
   * and those are the oldest. The client's own listing also asks for each one's parts, and fails if one ends meanwhile.
   */
  override async abortStaleUploads(): Promise<void> {
    for (const folder of SWEPT_FOLDERS) {
      const { uploads } = await this.client.listIncompleteUploadsQuery(this.bucket, `${folder}/`, '', '', '');
      for (const { key } of uploads) {
        if (timeOfId(key.slice(folder.length + 1)) < Date.now() - STALE_UPLOAD_MS)
          await this.client.removeIncompleteUpload(this.bucket, key);
      }
    }
  }

  protected forget(key: string): Promise<void> {
    return this.files.drop(key);
  }

  async check(): Promise<void> {
    if (!(await this.client.bucketExists(this.bucket))) throw new Error(`The bucket ${this.bucket} does not exist.`);
  }
}
