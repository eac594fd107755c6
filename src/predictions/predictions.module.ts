import { Module } from '@nestjs/common';
import { ModelsModule } from '../models/models.module.js';
import { ModelCache } from './model.cache.js';
import { OpenInferenceController } from './open-inference.controller.js';
import { PredictionsController } from './predictions.controller.js';
import { PredictionsService } from './predictions.service.js';

@Module({
  imports: [ModelsModule],
  controllers: [PredictionsController, OpenInferenceController],
  providers: [PredictionsService, ModelCache],
})
export class PredictionsModule {}
