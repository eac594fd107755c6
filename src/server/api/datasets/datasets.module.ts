import { Module } from '@nestjs/common';
import { JobLifecycleModule } from '../../state/lifecycle/lifecycle.module.js';
import { ApiRunners } from './api-runners.js';
import { ContentsController } from './contents.controller.js';
import { ContentsService } from './contents.service.js';
import { DatasetRepository } from '../../state/datasets/dataset.repository.js';
import { DatasetsController } from './datasets.controller.js';
import { DatasetsService } from './datasets.service.js';
import { PreparationService } from './preparation.service.js';
import { UploadService } from './upload.service.js';

@Module({
  imports: [JobLifecycleModule],
  controllers: [DatasetsController, ContentsController],
  providers: [DatasetsService, UploadService, PreparationService, ContentsService, DatasetRepository, ApiRunners],
  exports: [DatasetRepository, ContentsService, ApiRunners],
})
export class DatasetsModule {}
