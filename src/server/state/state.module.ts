import { Module } from '@nestjs/common';
import { DatasetRepository } from './datasets/dataset.repository.js';
import { Repositories } from './job-types/repositories.js';
import { JobDispatcher } from './jobs/job.dispatcher.js';
import { JobSubmitter } from './jobs/job.submitter.js';
import { RunReader } from './jobs/run.reader.js';
import { KeyRepository } from './keys/key.repository.js';
import { JobClock } from './lifecycle/job.clock.js';
import { JobRepository } from './lifecycle/job.repository.js';
import { JobWatcher } from './lifecycle/job.watcher.js';
import { PartRepository } from './lifecycle/part.repository.js';
import { WebhookRepository } from './lifecycle/webhook.repository.js';
import { ModelRepository } from './models/model.repository.js';
import { RunRepository } from './runs/run.repository.js';

const providers = [
  DatasetRepository,
  JobClock,
  JobDispatcher,
  JobRepository,
  JobSubmitter,
  JobWatcher,
  KeyRepository,
  ModelRepository,
  PartRepository,
  Repositories,
  RunReader,
  RunRepository,
  WebhookRepository,
];

/** The repositories and the job lifecycle, which the API and the worker share. */
@Module({ providers, exports: providers })
export class StateModule {}
