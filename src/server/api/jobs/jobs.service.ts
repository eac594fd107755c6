import { Injectable, StreamableFile } from '@nestjs/common';
import { Config } from '../../platform/settings/config.js';
import type { Job } from '../../platform/database/rows.js';
import { Health } from '../../platform/health/health.js';
import { toPage, type Page } from '../../platform/database/pagination.js';
import { notFound, Problem } from '../../platform/errors/problem.js';
import { JobEvents } from './job-events.js';
import { toJobDto, type JobDto, type JobQuery, type JobRequest } from '../../state/jobs/job.dto.js';
import { isOpen, type Notice } from '../../state/lifecycle/job-state.js';
import { JobRepository } from '../../state/lifecycle/job.repository.js';
import { JobSubmitter, type Idempotency } from '../../state/jobs/job.submitter.js';
import { JobWatcher, type Wait } from '../../state/lifecycle/job.watcher.js';
import { checkWebhook } from '../../state/lifecycle/webhook.js';
import { jobTypeOf } from '../../state/job-types/job-types.js';

@Injectable()
export class JobsService {
  constructor(
    private readonly jobs: JobRepository,
    private readonly submitter: JobSubmitter,
    private readonly watcher: JobWatcher,
    private readonly jobEvents: JobEvents,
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

  async list(query: JobQuery): Promise<Page<JobDto>> {
    const jobs = await this.jobs.list(query);
    const obstacle = await this.obstacleTo(jobs);
    return toPage(
      jobs.map((job) => toJobDto(job, obstacle)),
      query.limit,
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

  private submit(request: JobRequest, idempotency: Idempotency): Promise<Job> {
    if (request.webhook !== undefined) checkWebhook(request.webhook, this.config.webhooks);
    return this.submitter.submit(jobTypeOf(request), request, idempotency);
  }
}
