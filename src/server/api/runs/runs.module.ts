import { Module } from '@nestjs/common';
import { JobLifecycleModule } from '../../state/lifecycle/lifecycle.module.js';
import { RunRepository } from '../../state/runs/run.repository.js';
import { RunsController } from './runs.controller.js';
import { RunsService } from './runs.service.js';

@Module({
  imports: [JobLifecycleModule],
  controllers: [RunsController],
  providers: [RunsService, RunRepository],
  exports: [RunRepository, RunsService],
})
export class RunsModule {}
