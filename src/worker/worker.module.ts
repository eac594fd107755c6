import { Module } from '@nestjs/common';
import { DatasetsModule } from '../datasets/datasets.module.js';
import { JobLifecycleModule } from '../jobs/lifecycle/lifecycle.module.js';
import { ModelsModule } from '../models/models.module.js';
import { RunsModule } from '../runs/runs.module.js';
import { DatasetHandler } from './dataset.handler.js';
import { ModelPublisher } from './model.publisher.js';
import { Runners } from './runners.js';
import { StepProcessor } from './step.processor.js';
import { TrainingHandler } from './training.handler.js';
import { Trainings } from './training.js';
import { WorkerService } from './worker.service.js';

@Module({
  imports: [JobLifecycleModule, DatasetsModule, RunsModule, ModelsModule],
  providers: [WorkerService, StepProcessor, DatasetHandler, TrainingHandler, Trainings, ModelPublisher, Runners],
})
export class WorkerModule {}
