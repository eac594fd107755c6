import { Injectable } from '@nestjs/common';
import { OPEN_STATUSES } from '../state/lifecycle/job-state.js';
import { Database } from '../platform/database/database.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';

/** Sweeps the objects that a killed process stored and never published, or had given up and not yet deleted. */
@Injectable()
export class OrphanSweeper {
  constructor(
    private readonly database: Database,
    private readonly store: ObjectStore,
  ) {}

  sweep(): Promise<void> {
    return this.store.sweep(() => this.neededKeys());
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
