import { Module } from '@nestjs/common';
import { JobLifecycleModule } from '../jobs/lifecycle/lifecycle.module.js';
import { DatasetRepository } from './dataset.repository.js';
import { DatasetsController } from './datasets.controller.js';
import { DatasetsService } from './datasets.service.js';
import { UploadService } from './upload.service.js';

@Module({
  imports: [JobLifecycleModule],
  controllers: [DatasetsController],
  providers: [DatasetsService, UploadService, DatasetRepository],
  exports: [DatasetRepository],
})
export class DatasetsModule {}
