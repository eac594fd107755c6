import { Module } from '@nestjs/common';
import { CellGuard } from './cell-guard.js';
import { KeyLoader } from './key-loader.js';
import { KeyRing } from './key-ring.js';
import { KeysController } from './keys.controller.js';
import { KeysService } from './keys.service.js';
import { StateModule } from '../../state/state.module.js';

@Module({
  imports: [StateModule],
  controllers: [KeysController],
  providers: [KeysService, KeyRing, KeyLoader, CellGuard],
  exports: [KeyLoader],
})
export class AuthModule {}
