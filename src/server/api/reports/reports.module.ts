import { Module } from '@nestjs/common';
import { DatasetsModule } from '../datasets/datasets.module.js';
import { JobsModule } from '../jobs/jobs.module.js';
import { RunsModule } from '../runs/runs.module.js';
import { ReportsController } from './reports.controller.js';
import { ReportsService } from './reports.service.js';
import { StateModule } from '../../state/state.module.js';

@Module({
  imports: [StateModule, DatasetsModule, JobsModule, RunsModule],
  controllers: [ReportsController],
  providers: [ReportsService],
})
export class ReportsModule {}
