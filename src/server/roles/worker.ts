import { NestFactory } from '@nestjs/core';
import type { Cleanup } from '../platform/host/cleanup.js';
import type { Platform } from '../platform/platform.js';
import { PlatformModule } from '../platform/platform.module.js';
import { WorkerModule } from '../worker/worker.module.js';
import { NEST_OPTIONS } from '../platform/nest-options.js';

export async function startWorker(platform: Platform, cleanup: Cleanup): Promise<void> {
  const root = { module: WorkerModule, imports: [PlatformModule.of(platform)] };
  const context = await NestFactory.createApplicationContext(root, NEST_OPTIONS);
  cleanup.add(() => context.close());
}
