import { Module } from '@nestjs/common';
import { ApiRunners } from './api-runners.js';
import { BodyOpener } from './body-opener.js';
import { ContentsController } from './contents.controller.js';
import { ContentsService } from './contents.service.js';
import { DatasetsController } from './datasets.controller.js';
import { DatasetsService } from './datasets.service.js';
import { PreparationService } from './preparation.service.js';
import { UploadService } from './upload.service.js';
import { StateModule } from '../../state/state.module.js';

@Module({
  imports: [StateModule],
  controllers: [DatasetsController, ContentsController],
  providers: [DatasetsService, UploadService, PreparationService, ContentsService, ApiRunners, BodyOpener],
  exports: [ContentsService, ApiRunners, BodyOpener],
})
export class DatasetsModule {}
