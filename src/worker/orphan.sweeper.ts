import { Injectable } from '@nestjs/common';
import { OPEN_STATUSES } from '../jobs/lifecycle/job-state.js';
import { Config } from '../platform/config.js';
import { Database } from '../platform/database/database.js';
import { Logger } from '../platform/logger.js';
import { isOnlyInstallation } from '../platform/store/installation.js';
import { objectKeys, ObjectStore, SWEPT_FOLDERS } from '../platform/store/object-store.js';

/** Deletes the objects that a killed process stored and never recorded, or had stopped recording and not yet deleted. */
@Injectable()
export class OrphanSweeper {
  constructor(
    private readonly database: Database,
    private readonly store: ObjectStore,
    private readonly config: Config,
    private readonly logger: Logger,
  ) {}

  async sweep(): Promise<void> {
    if (!(await isOnlyInstallation(this.store)))
      return this.logger.warn('another database has used this object store, so orphans are not swept');
    // An object is stored before it is recorded, so a young one may still get its record.
    const before = new Date(Date.now() - 1000 * this.config.store.orphanSeconds);
    const objects = (await Promise.all(SWEPT_FOLDERS.map((folder) => this.store.list(folder)))).flat();
    const needed = await this.neededKeys();
    const orphans = objects.filter(({ key, storedAt }) => storedAt < before && !needed.has(key));
    for (const { key } of orphans) await this.store.delete(key);
    await this.store.abortStaleUploads();
    if (orphans.length > 0) this.logger.info({ count: orphans.length }, 'swept orphaned objects');
  }

  private async neededKeys(): Promise<Set<string | null>> {
    const ofOpenJobs = { where: { job: { status: { in: OPEN_STATUSES } } } };
    const [uploads, runs, parts, tables, models] = await Promise.all([
      this.database.dataset.findMany({ ...ofOpenJobs, select: { id: true } }),
      this.database.run.findMany({ ...ofOpenJobs, select: { id: true } }),
      this.database.part.findMany(ofOpenJobs),
      this.database.dataset.findMany({ select: { objectKey: true } }),
      this.database.modelVersion.findMany({ select: { objectKey: true } }),
    ]);
    return new Set([
      ...uploads.map(({ id }) => objectKeys.upload(id)),
      ...runs.map(({ id }) => objectKeys.scores(id)),
      ...parts.map(({ jobId, number }) => objectKeys.part(jobId, number)),
      ...[...tables, ...models].map(({ objectKey }) => objectKey),
    ]);
  }
}
