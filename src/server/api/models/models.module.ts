import { Module } from '@nestjs/common';
import { ModelFiles } from './model-files.js';
import { ModelsController } from './models.controller.js';
import { ModelsService } from './models.service.js';
import { StateModule } from '../../state/state.module.js';

@Module({
  imports: [StateModule],
  controllers: [ModelsController],
  providers: [ModelsService, ModelFiles],
})
export class ModelsModule {}
