import { Module } from '@nestjs/common';
import { DatasetsModule } from '../datasets/datasets.module.js';
import { JobEvents } from './job-events.js';
import { JobsController } from './jobs.controller.js';
import { JobsService } from './jobs.service.js';
import { JobLifecycleModule } from './lifecycle/lifecycle.module.js';

@Module({ imports: [JobLifecycleModule, DatasetsModule], controllers: [JobsController], providers: [JobsService, JobEvents] })
export class JobsModule {}
