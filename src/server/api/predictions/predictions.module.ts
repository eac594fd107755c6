import { Module } from '@nestjs/common';
import { ModelCache } from './model.cache.js';
import { OpenInferenceController } from './open-inference.controller.js';
import { PredictionsController } from './predictions.controller.js';
import { PredictionsService } from './predictions.service.js';

/** This module runs in the gateway thread, which provides its `ModelRegistry`. */
@Module({
  controllers: [PredictionsController, OpenInferenceController],
  providers: [PredictionsService, ModelCache],
})
export class PredictionsModule {}
