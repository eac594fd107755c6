import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Config } from '../platform/settings/config.js';
import { Logger } from '../platform/logging/logger.js';
import type { QueueName } from '../platform/queue/work-queue.js';
import { RunnerPool } from '../../compute/runner/runner-pool.js';
import { MemoryBudget } from '../../compute/runner/memory-budget.js';

/**
 * Training runs at a lower CPU priority, which still gives it a third of an ordinary process's share. The other queues
 * keep the server's priority, because clients wait for their work.
 */
const NICENESS: Record<QueueName, number> = { tables: 0, 'small-jobs': 0, training: 5 };

/** Holds a runner pool for each queue, so that a search's runner keeps its dataset loaded while other work runs. */
@Injectable()
export class Runners implements OnApplicationShutdown {
  private readonly pools = new Map<QueueName, RunnerPool>();

  constructor(
    private readonly config: Config,
    private readonly logger: Logger,
    private readonly budget: MemoryBudget,
  ) {}

  of(queueName: QueueName): RunnerPool {
    const pool =
      this.pools.get(queueName) ??
      new RunnerPool({ ...this.config.runner, niceness: NICENESS[queueName], logger: this.logger }, this.budget);
    this.pools.set(queueName, pool);
    return pool;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([...this.pools.values()].map((pool) => pool.close()));
  }
}
