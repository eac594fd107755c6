import { Module, type DynamicModule } from '@nestjs/common';
import { MemoryBudget } from '../../compute/runner/memory-budget.js';

/** Provides the process's one memory budget to every module that has a pool of runners. */
@Module({})
export class MemoryBudgetModule {
  /** Without a budget the modules can be inspected, but not started. */
  static of(budget?: MemoryBudget): DynamicModule {
    const providers = [{ provide: MemoryBudget, useFactory: () => budget }];
    return { module: MemoryBudgetModule, global: true, providers, exports: [MemoryBudget] };
  }
}
