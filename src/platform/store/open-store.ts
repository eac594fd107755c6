import { join } from 'node:path';
import type { Config } from '../config.js';
import type { Scratch } from '../scratch.js';
import { reaching } from '../startup-error.js';
import { DiskStore } from './disk-store.js';
import type { ObjectStore } from './object-store.js';

/** The one place that chooses between files and S3. */
export async function openStore(config: Config, scratch: Scratch): Promise<ObjectStore> {
  if (!config.store.s3) return DiskStore.open(join(config.dataDir, 'objects'), scratch);
  const { S3Store } = await import('./s3-store.js');
  const store = new S3Store(config.store.s3, { folder: scratch.path, maxBytes: config.store.fileCacheBytes });
  await reaching('S3_ENDPOINT', store.ensureBucket());
  return store;
}
