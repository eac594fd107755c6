import { Body, Controller, Get, Header, Param, Post, Query, type StreamableFile } from '@nestjs/common';
import { AcceptedEndpoint, IdempotencyKey } from '../http/accepted.js';
import { Endpoint, FileEndpoint } from '../http/api-docs.js';
import { CallerSignal } from '../http/caller-signal.js';
import { idOf } from '../http/id.pipe.js';
import { pageSchema, type Page } from '../../platform/database/pagination.js';
import {
  jobQuerySchema,
  jobRequestSchema,
  jobSchema,
  type JobDto,
  type JobQuery,
  type JobRequest,
} from '../../state/jobs/job.dto.js';
import { JobsService } from './jobs.service.js';
import { waitQuerySchema, type WaitQuery } from '../../state/lifecycle/job.watcher.js';

@Controller('v1/jobs')
export class JobsController {
  constructor(private readonly jobs: JobsService) {}

  @Post()
  @AcceptedEndpoint('Submit a job', jobSchema, '/v1/jobs')
  createJob(
    @Body({ schema: jobRequestSchema }) request: JobRequest,
    @Query({ schema: waitQuerySchema }) { wait }: WaitQuery,
    @CallerSignal() signal: AbortSignal,
    @IdempotencyKey() key?: string,
  ): Promise<JobDto> {
    return this.jobs.create(request, { seconds: wait, signal }, key);
  }

  @Get()
  @Endpoint('read', 'List jobs, newest first', pageSchema(jobSchema))
  listJobs(@Query({ schema: jobQuerySchema }) query: JobQuery): Promise<Page<JobDto>> {
    return this.jobs.list(query);
  }

  @Get(':id')
  @Endpoint('read', 'Get a job', jobSchema)
  getJob(
    @Param('id', idOf('job')) id: string,
    @Query({ schema: waitQuerySchema }) { wait }: WaitQuery,
    @CallerSignal() signal: AbortSignal,
  ): Promise<JobDto> {
    return this.jobs.get(id, { seconds: wait, signal });
  }

  @Get(':id/events')
  @Header('cache-control', 'no-cache')
  @FileEndpoint(
    'read',
    'Follow a job: `progress` events and then `end`, each with the job as its data',
    'text/event-stream',
  )
  followJob(@Param('id', idOf('job')) id: string): Promise<StreamableFile> {
    return this.jobs.events(id);
  }

  @Post(':id/cancel')
  @Endpoint('write', 'Cancel a job', jobSchema)
  cancelJob(@Param('id', idOf('job')) id: string): Promise<JobDto> {
    return this.jobs.cancel(id);
  }
}
