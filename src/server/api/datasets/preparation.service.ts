import { Injectable } from '@nestjs/common';
import { JobSubmitter, type Idempotency } from '../../state/jobs/job.submitter.js';
import type { Wait } from '../../state/lifecycle/job.watcher.js';
import {
  datasetIdOf,
  type CleanRequest,
  type DatasetDto,
  type DeriveRequest,
} from '../../state/datasets/dataset.dto.js';
import { DatasetsService } from './datasets.service.js';
import { cleanJob, deriveJob } from '../../state/job-types/dataset-jobs.js';
import type { JobType } from '../../state/job-types/job-type.js';

/** Starts the jobs that make a dataset from others. */
@Injectable()
export class PreparationService {
  constructor(
    private readonly datasets: DatasetsService,
    private readonly submitter: JobSubmitter,
  ) {}

  clean(sourceId: string, request: CleanRequest, wait: Wait, key?: string): Promise<DatasetDto> {
    return this.start(cleanJob, { ...request, sourceId }, { route: `datasets/${sourceId}/clean`, key }, wait);
  }

  derive(request: DeriveRequest, wait: Wait, key?: string): Promise<DatasetDto> {
    return this.start(deriveJob, request, { route: 'datasets/derive', key }, wait);
  }

  private async start<Input>(
    type: JobType<Input>,
    input: NoInfer<Input>,
    idempotency: Idempotency,
    wait: Wait,
  ): Promise<DatasetDto> {
    const job =
      (await this.submitter.findEarlier(idempotency)) ?? (await this.submitter.submit(type, input, idempotency));
    return this.datasets.get(datasetIdOf(job), wait);
  }
}
