import { Module, type DynamicModule } from '@nestjs/common';
import { AuthModule } from '../api/auth/auth.module.js';
import { CatalogModule } from '../api/catalog/catalog.module.js';
import { DatasetsModule } from '../api/datasets/datasets.module.js';
import { Gateway } from '../api/gateway/gateway.js';
import { JobsModule } from '../api/jobs/jobs.module.js';
import { ModelsModule } from '../api/models/models.module.js';
import { HealthController } from '../api/health/health.controller.js';
import { MetricsController } from '../api/health/metrics.controller.js';
import type { Platform } from '../platform/platform.js';
import { PlatformModule } from '../platform/platform.module.js';
import { ReportsModule } from '../api/reports/reports.module.js';
import { RunsModule } from '../api/runs/runs.module.js';
import type { MemoryBudget } from '../../compute/runner/memory-budget.js';
import { MemoryBudgetModule } from './memory-budget.module.js';
import { StateModule } from '../state/state.module.js';

/** This module has the main thread's routes, which are all except the prediction routes. */
@Module({ controllers: [HealthController, MetricsController], providers: [Gateway] })
export class ApiModule {
  /**
   * Without `services` the module can only be inspected, as for OpenAPI. `predictions` then adds the gateway's routes.
   */
  static on(services?: { platform: Platform; budget: MemoryBudget }, predictions: DynamicModule[] = []): DynamicModule {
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
    return {
      module: ApiModule,
      imports: [
        ...features,
        StateModule,
        PlatformModule.of(services?.platform),
        MemoryBudgetModule.of(services?.budget),
      ],
    };
  }
}
