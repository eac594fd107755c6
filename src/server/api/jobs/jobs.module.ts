import { Module } from '@nestjs/common';
import { DatasetsModule } from '../datasets/datasets.module.js';
import { ModelsModule } from '../models/models.module.js';
import { JobEvents } from './job-events.js';
import { JobsController } from './jobs.controller.js';
import { JobsService } from './jobs.service.js';
import { JobLifecycleModule } from '../../state/lifecycle/lifecycle.module.js';
import { ScoringService } from './scoring.service.js';

@Module({
  imports: [JobLifecycleModule, DatasetsModule, ModelsModule],
  controllers: [JobsController],
  providers: [JobsService, JobEvents, ScoringService],
  exports: [JobsService, ScoringService],
})
export class JobsModule {}
