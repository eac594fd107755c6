import { Module } from '@nestjs/common';
import { JobEvents } from './job-events.js';
import { JobsController } from './jobs.controller.js';
import { JobsService } from './jobs.service.js';
import { StateModule } from '../../state/state.module.js';

@Module({
  imports: [StateModule],
  controllers: [JobsController],
  providers: [JobsService, JobEvents],
  exports: [JobsService],
})
export class JobsModule {}
