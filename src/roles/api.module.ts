import { Module, type DynamicModule } from '@nestjs/common';
import { AuthModule } from '../auth/auth.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { DatasetsModule } from '../datasets/datasets.module.js';
import { Gateway } from '../gateway/gateway.js';
import { JobsModule } from '../jobs/jobs.module.js';
import { ModelsModule } from '../models/models.module.js';
import { HealthController } from '../platform/health/health.controller.js';
import { MetricsController } from '../platform/metrics/metrics.controller.js';
import type { Platform } from '../platform/platform.js';
import { PlatformModule } from '../platform/platform.module.js';
import { ReportsModule } from '../reports/reports.module.js';
import { RunsModule } from '../runs/runs.module.js';

/** The main thread's routes, which are all but those for predictions. */
@Module({ controllers: [HealthController, MetricsController], providers: [Gateway] })
export class ApiModule {
  /** Without a platform the module can only be inspected, and `predictions` then adds the gateway's routes. */
  static on(platform?: Platform, predictions: DynamicModule[] = []): DynamicModule {
    const features = [
      AuthModule,
      CatalogModule,
      DatasetsModule,
      JobsModule,
      ModelsModule,
      RunsModule,
      ...predictions,
      ReportsModule,
    ];
    return { module: ApiModule, imports: [...features, PlatformModule.of(platform)] };
  }
}
