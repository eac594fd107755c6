import { Module, type DynamicModule } from '@nestjs/common';
import { AuthModule } from '../auth/auth.module.js';
import { CatalogModule } from '../catalog/catalog.module.js';
import { DatasetsModule } from '../datasets/datasets.module.js';
import { JobsModule } from '../jobs/jobs.module.js';
import { ModelsModule } from '../models/models.module.js';
import { HealthController } from '../platform/health/health.controller.js';
import { MetricsController } from '../platform/metrics/metrics.controller.js';
import type { Platform } from '../platform/platform.js';
import { PlatformModule } from '../platform/platform.module.js';
import { PredictionsModule } from '../predictions/predictions.module.js';
import { ReportsModule } from '../reports/reports.module.js';
import { RunsModule } from '../runs/runs.module.js';

@Module({
  imports: [
    AuthModule,
    CatalogModule,
    DatasetsModule,
    JobsModule,
    RunsModule,
    ModelsModule,
    PredictionsModule,
    ReportsModule,
  ],
  controllers: [HealthController, MetricsController],
})
export class ApiModule {
  static on(platform?: Platform): DynamicModule {
    return { module: ApiModule, imports: [PlatformModule.of(platform)] };
  }
}
