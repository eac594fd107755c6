import { Module } from '@nestjs/common';
import { DatasetPublisher } from './dataset.publisher.js';
import { ModelPublisher } from './model.publisher.js';
import { OrphanSweeper } from './chores/orphan.sweeper.js';
import { Runners } from './runners.js';
import { StepProcessor } from './step.processor.js';
import { Trainings } from './training.js';
import { WebhookSender } from './chores/webhook.sender.js';
import { WorkerService } from './worker.service.js';
import { StateModule } from '../state/state.module.js';
import { JOB_HANDLERS } from './job-handlers.js';

@Module({
  imports: [StateModule],
  providers: [
    WorkerService,
    StepProcessor,
    ...new Set(Object.values(JOB_HANDLERS)),
    Trainings,
    ModelPublisher,
    DatasetPublisher,
    WebhookSender,
    OrphanSweeper,
    Runners,
  ],
})
export class WorkerModule {}
