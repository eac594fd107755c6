import { Module } from '@nestjs/common';
import { JobClock } from './job.clock.js';
import { JobDispatcher } from './job.dispatcher.js';
import { JobRepository } from './job.repository.js';
import { JobSubmitter } from './job.submitter.js';
import { JobWatcher } from './job.watcher.js';

const providers = [JobClock, JobDispatcher, JobRepository, JobSubmitter, JobWatcher];

/** What all kinds of job share, for the modules that start them and for the worker. */
@Module({ providers, exports: providers })
export class JobLifecycleModule {}
