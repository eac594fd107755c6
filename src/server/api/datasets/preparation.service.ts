import { Injectable } from '@nestjs/common';
import { JobSubmitter, type Idempotency, type NewJob } from '../../state/lifecycle/job.submitter.js';
import type { Wait } from '../../state/lifecycle/job.watcher.js';
import { newId } from '../../platform/host/ids.js';
import { resolveCleanColumns } from '../../../compute/tables/clean/clean-spec.js';
import {
  datasetIdOf,
  type CleanJobSpec,
  type CleanRequest,
  type DatasetDto,
  type DeriveJobSpec,
  type DeriveRequest,
  type Lineage,
} from '../../state/datasets/dataset.dto.js';
import { DatasetRepository } from '../../state/datasets/dataset.repository.js';
import { DatasetsService } from './datasets.service.js';

/** Starts the jobs that make a dataset from others. */
@Injectable()
export class PreparationService {
  constructor(
    private readonly repository: DatasetRepository,
    private readonly datasets: DatasetsService,
    private readonly submitter: JobSubmitter,
  ) {}

  clean(sourceId: string, { name, ...steps }: CleanRequest, wait: Wait, key?: string): Promise<DatasetDto> {
    return this.start({ route: `datasets/${sourceId}/clean`, key }, wait, async (id) => {
      const source = await this.repository.ready(sourceId);
      resolveCleanColumns(steps, source.columns);
      const spec: CleanJobSpec = { datasetId: id, sourceId, steps };
      const lineage: Lineage = { operation: 'clean', parents: [sourceId], spec: steps, steps: [] };
      return { type: 'clean', spec, inputs: [sourceId], dataset: { id, name: name ?? source.name, lineage } };
    });
  }

  derive({ name, ...query }: DeriveRequest, wait: Wait, key?: string): Promise<DatasetDto> {
    return this.start({ route: 'datasets/derive', key }, wait, async (id) => {
      const parents = [...new Set(Object.values(query.inputs))];
      for (const parent of parents) await this.repository.ready(parent);
      const spec: DeriveJobSpec = { datasetId: id, ...query };
      const lineage: Lineage = { operation: 'derive', parents, ...query };
      return { type: 'derive', spec, inputs: parents, dataset: { id, name, lineage } };
    });
  }

  private async start(
    idempotency: Idempotency,
    wait: Wait,
    describe: (id: string) => Promise<NewJob>,
  ): Promise<DatasetDto> {
    const job =
      (await this.submitter.findEarlier(idempotency)) ??
      (await this.submitter.submit(await describe(newId()), idempotency));
    return this.datasets.get(datasetIdOf(job), wait);
  }
}
