import { Injectable, StreamableFile } from '@nestjs/common';
import { DatasetRepository } from '../../state/datasets/dataset.repository.js';
import { checkTestColumns, resolveExperiment } from '../../../compute/ml/spec/experiment.js';
import { Config } from '../../platform/settings/config.js';
import { Database, toJson, type Job } from '../../platform/database/database.js';
import { Health } from '../../platform/health/health.js';
import { newestFirst, toPage, type Page } from '../../platform/database/pagination.js';
import { notFound, Problem } from '../../platform/errors/problem.js';
import { isId } from '../../platform/host/ids.js';
import { JobEvents } from './job-events.js';
import { laneForTraining } from './job-size.js';
import {
  toJobDto,
  type JobDto,
  type JobQuery,
  type JobRequest,
  type TrainingRequest,
} from '../../state/jobs/job.dto.js';
import { isOpen, type Notice } from '../../state/lifecycle/job-state.js';
import { JobRepository } from '../../state/lifecycle/job.repository.js';
import { JobSubmitter, type Idempotency, type NewJob } from '../../state/lifecycle/job.submitter.js';
import { JobWatcher, type Wait } from '../../state/lifecycle/job.watcher.js';
import { checkWebhook } from '../../state/lifecycle/webhook.js';
import { ScoringService } from './scoring.service.js';

@Injectable()
export class JobsService {
  constructor(
    private readonly database: Database,
    private readonly datasets: DatasetRepository,
    private readonly jobs: JobRepository,
    private readonly submitter: JobSubmitter,
    private readonly watcher: JobWatcher,
    private readonly jobEvents: JobEvents,
    private readonly scoring: ScoringService,
    private readonly config: Config,
    private readonly health: Health,
  ) {}

  async create(request: JobRequest, wait: Wait, key?: string): Promise<JobDto> {
    const idempotency = { route: 'jobs', key };
    const job = (await this.submitter.findEarlier(idempotency)) ?? (await this.submit(request, idempotency));
    return wait.seconds > 0 ? this.get(job.id, wait) : toJobDto(job, await this.obstacleTo([job]));
  }

  async get(id: string, wait?: Wait): Promise<JobDto> {
    if (wait) await this.watcher.waitFor(id, wait);
    const job = await this.jobs.find(id);
    if (!job) throw notFound('job', id);
    return toJobDto(job, await this.obstacleTo([job]));
  }

  async list({ type, status, ...page }: JobQuery): Promise<Page<JobDto>> {
    const query = newestFirst(page);
    const jobs = await this.database.job.findMany({ ...query, where: { ...query.where, type, status } });
    const obstacle = await this.obstacleTo(jobs);
    return toPage(
      jobs.map((job) => toJobDto(job, obstacle)),
      page.limit,
      ({ id }) => id,
    );
  }

  async events(id: string): Promise<StreamableFile> {
    await this.get(id);
    return new StreamableFile(this.jobEvents.open(id), { type: 'text/event-stream' });
  }

  async cancel(id: string): Promise<JobDto> {
    await this.jobs.cancel(id);
    const job = await this.get(id);
    if (job.status !== 'cancelled') throw new Problem(409, 'job_ended', `The job has already ${job.status}.`);
    return job;
  }

  private async obstacleTo(jobs: Job[]): Promise<Notice | undefined> {
    return jobs.some(isOpen) ? this.health.obstacleToJobs() : undefined;
  }

  /** Whatever can be checked without reading the rows is refused here, and not minutes later. */
  private async submit(request: JobRequest, idempotency: Idempotency): Promise<Job> {
    if (request.webhook !== undefined) checkWebhook(request.webhook, this.config.webhooks);
    const job = await (request.type === 'score' ? this.scoring.describe(request) : this.describeTraining(request));
    return this.submitter.submit({ ...job, hasWebhook: request.webhook !== undefined }, idempotency);
  }

  private async describeTraining(request: TrainingRequest): Promise<NewJob> {
    const { type, datasetId, split } = request;
    const dataset = await this.datasets.ready(datasetId);
    const experiment = resolveExperiment(request, dataset.columns);
    const lane = laneForTraining(experiment, dataset);
    const inputs = [datasetId];
    if (split.testDatasetId !== undefined) {
      if (!isId(split.testDatasetId)) throw notFound('dataset', split.testDatasetId);
      checkTestColumns(experiment, (await this.datasets.ready(split.testDatasetId)).columns);
      inputs.push(split.testDatasetId);
    }
    const spec = { ...request, task: experiment.task, metric: experiment.metric };
    return { type, lane, spec, inputs, warnings: toJson(experiment.warnings) };
  }
}
