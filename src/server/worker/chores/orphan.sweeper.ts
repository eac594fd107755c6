import { Injectable } from '@nestjs/common';
import { ObjectStore } from '../../platform/store/object-store.js';
import { Repositories } from '../../state/job-types/repositories.js';
import { jobTypeOf } from '../../state/job-types/job-types.js';

/** Sweeps orphaned objects: those that a killed process stored and never published, or discarded and never deleted. */
@Injectable()
export class OrphanSweeper {
  constructor(
    private readonly repositories: Repositories,
    private readonly store: ObjectStore,
  ) {}

  sweep(): Promise<void> {
    return this.store.sweep(() => this.neededKeys());
  }

  private async neededKeys(): Promise<Set<string>> {
    const { jobs, datasets, models } = this.repositories;
    const temporary: string[][] = [];
    for (const job of await jobs.openWithSpecs())
      temporary.push((await jobTypeOf(job).temporaryObjects?.(job, this.repositories)) ?? []);
    return new Set([...temporary.flat(), ...(await datasets.allObjectKeys()), ...(await models.allObjectKeys())]);
  }
}
