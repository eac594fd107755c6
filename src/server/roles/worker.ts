import { NestFactory } from '@nestjs/core';
import type { Cleanup } from '../platform/host/cleanup.js';
import type { Platform } from '../platform/platform.js';
import { PlatformModule } from '../platform/platform.module.js';
import { WorkerModule } from '../worker/worker.module.js';
import { NEST_OPTIONS } from '../platform/nest-options.js';
import type { MemoryBudget } from '../../compute/runner/memory-budget.js';
import { MemoryBudgetModule } from './memory-budget.module.js';

export async function startWorker(platform: Platform, budget: MemoryBudget, cleanup: Cleanup): Promise<void> {
  const root = { module: WorkerModule, imports: [PlatformModule.of(platform), MemoryBudgetModule.of(budget)] };
  const context = await NestFactory.createApplicationContext(root, NEST_OPTIONS);
  cleanup.add(() => context.close());
}
