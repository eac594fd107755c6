import { join } from 'node:path';
import type { Config } from '../settings/config.js';
import type { Database } from '../database/database.js';
import { newId } from '../host/ids.js';
import type { Logger } from '../logging/logger.js';
import type { Scratch } from '../host/scratch.js';
import { errorCode, reaching, reasonOf, StartupError } from '../errors/startup-error.js';
import type { Backend } from './backend.js';
import { DiskStore } from './disk-store.js';
import { Ledger } from './ledger.js';
import { ObjectStore } from './object-store.js';
import { Ownership } from './ownership.js';
import { Remover } from './remover.js';

async function installationIdOf(database: Database): Promise<string> {
  await database.installation.createMany({ data: { id: newId() }, skipDuplicates: true });
  return (await database.installation.findFirstOrThrow()).id;
}

/** minio throws an empty error when a response is not S3's XML. */
const isForeignAnswer = (error: unknown): boolean => error instanceof Error && !error.message && !errorCode(error);

/** Opens the storage backend. This is the only place that chooses between local files and S3. */
async function openBackend(
  config: Config,
  scratch: Scratch,
  journal: Ledger,
  installationId: string,
): Promise<Backend> {
  const { s3, fileCacheBytes } = config.store;
  try {
    if (!s3) return await DiskStore.open(join(config.dataDir, 'objects'), scratch, installationId);
    const { S3Store } = await import('./s3-store.js');
    return await S3Store.open(s3, {
      installationId,
      journal,
      cache: { folder: scratch.path, maxBytes: fileCacheBytes },
    });
  } catch (error) {
    const place = s3 ? `the bucket ${s3.bucket} of the service at S3_ENDPOINT` : 'the folder objects in DATA_DIR';
    const reason = s3 && isForeignAnswer(error) ? 'It does not answer as S3 does.' : reasonOf(error);
    throw new StartupError(`Cannot use ${place}: ${reason}`, { cause: error });
  }
}

export async function openStore(
  config: Config,
  database: Database,
  scratch: Scratch,
  logger: Logger,
): Promise<ObjectStore> {
  const ledger = new Ledger(database);
  const backend = await openBackend(
    config,
    scratch,
    ledger,
    await reaching('DATABASE_URL', installationIdOf(database)),
  );
  const ownership = await reaching('DATABASE_URL', Ownership.open(database, config));
  if (!(await reaching('DATABASE_URL', ownership.ownsAll()))) {
    logger.warn(
      'this database was restored, copied or moved, so it removes no object from before then; if the original is gone for good, run "fitserve adopt-store"',
    );
  }
  return new ObjectStore(backend, ledger, new Remover(backend, ledger, ownership, config.store, logger));
}
