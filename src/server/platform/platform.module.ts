import { Module, type DynamicModule, type InjectionToken } from '@nestjs/common';
import { Config } from './settings/config.js';
import { Database } from './database/database.js';
import { Notifications } from './database/notifications.js';
import { Health } from './health/health.js';
import { Logger } from './logging/logger.js';
import { Metrics } from './health/metrics.js';
import type { Platform } from './platform.js';
import { WorkQueue } from './queue/work-queue.js';
import { Scratch } from './host/scratch.js';
import { ObjectStore } from './store/object-store.js';

const TOKENS: Record<keyof Platform, InjectionToken> = {
  config: Config,
  logger: Logger,
  database: Database,
  notifications: Notifications,
  queue: WorkQueue,
  store: ObjectStore,
  scratch: Scratch,
  health: Health,
  metrics: Metrics,
};

/** Provides the platform's services to every module. They outlive Nest, which does not close them. */
@Module({})
export class PlatformModule {
  /** Without a platform the modules can be inspected, but not started. */
  static of(platform?: Platform): DynamicModule {
    const providers = Object.entries(TOKENS).map(([name, provide]) => ({
      provide,
      useFactory: () => platform?.[name as keyof Platform],
    }));
    return { module: PlatformModule, global: true, providers, exports: Object.values(TOKENS) };
  }
}
