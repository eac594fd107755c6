import { Module } from '@nestjs/common';
import { DatasetsModule } from '../api/datasets/datasets.module.js';
import { JobsModule } from '../api/jobs/jobs.module.js';
import { JobLifecycleModule } from '../state/lifecycle/lifecycle.module.js';
import { ModelsModule } from '../api/models/models.module.js';
import { RunsModule } from '../api/runs/runs.module.js';
import { DatasetHandler } from './dataset.handler.js';
import { DatasetPublisher } from './dataset.publisher.js';
import { ModelPublisher } from './model.publisher.js';
import { OrphanSweeper } from './orphan.sweeper.js';
import { Runners } from './runners.js';
import { ScoringHandler } from './scoring.handler.js';
import { StepProcessor } from './step.processor.js';
import { TrainingHandler } from './training.handler.js';
import { Trainings } from './training.js';
import { WebhookSender } from './webhook.sender.js';
import { WorkerService } from './worker.service.js';

@Module({
  imports: [JobLifecycleModule, JobsModule, DatasetsModule, RunsModule, ModelsModule],
  providers: [
    WorkerService,
    StepProcessor,
    DatasetHandler,
    TrainingHandler,
    Trainings,
    ScoringHandler,
    ModelPublisher,
    DatasetPublisher,
    WebhookSender,
    OrphanSweeper,
    Runners,
  ],
})
export class WorkerModule {}
