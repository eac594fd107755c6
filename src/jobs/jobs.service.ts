import { Injectable } from '@nestjs/common';
import { DatasetRepository } from '../datasets/dataset.repository.js';
import { planTrials } from '../ml/selection/trials.js';
import { resolveExperiment } from '../ml/spec/experiment.js';
import { Database, toJson, type Job } from '../platform/database/database.js';
import { newestFirst, toPage, type Page } from '../platform/http/pagination.js';
import { notFound, Problem } from '../platform/http/problem.js';
import { toJobDto, type JobDto, type JobQuery, type JobRequest } from './job.dto.js';
import { JobRepository } from './lifecycle/job.repository.js';
import { JobSubmitter, type Idempotency } from './lifecycle/job.submitter.js';
import { JobWatcher } from './lifecycle/job.watcher.js';

@Injectable()
export class JobsService {
  constructor(
    private readonly database: Database,
    private readonly datasets: DatasetRepository,
    private readonly jobs: JobRepository,
    private readonly submitter: JobSubmitter,
    private readonly watcher: JobWatcher,
  ) {}

  async create(request: JobRequest, wait: number, key?: string): Promise<JobDto> {
    const idempotency = { route: 'jobs', key };
    const job = (await this.submitter.findEarlier(idempotency)) ?? (await this.submit(request, idempotency));
    return wait > 0 ? this.get(job.id, wait) : toJobDto(job);
  }

  async get(id: string, wait = 0): Promise<JobDto> {
    await this.watcher.waitFor(id, wait);
    const job = await this.jobs.find(id);
    if (!job) throw notFound('job', id);
    return toJobDto(job);
  }

  async list({ type, status, ...page }: JobQuery): Promise<Page<JobDto>> {
    const query = newestFirst(page);
    const jobs = await this.database.job.findMany({ ...query, where: { ...query.where, type, status } });
    return toPage(jobs.map(toJobDto), page.limit, ({ id }) => id);
  }

  async cancel(id: string): Promise<JobDto> {
    await this.jobs.cancel(id);
    const job = await this.get(id);
    if (job.status !== 'cancelled') throw new Problem(409, 'job_ended', `The job has already ${job.status}.`);
    return job;
  }

  /** Whatever can be checked without reading the rows is refused here, and not minutes later. */
  private async submit(request: JobRequest, idempotency: Idempotency): Promise<Job> {
    const { columns } = await this.datasets.ready(request.datasetId);
    const experiment = resolveExperiment(request, columns);
    planTrials(experiment);
    return this.submitter.submit(
      { type: request.type, spec: request, inputs: [request.datasetId], warnings: toJson(experiment.warnings) },
      idempotency,
    );
  }
}
