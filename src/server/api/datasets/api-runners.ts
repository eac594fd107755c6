import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import pLimit from 'p-limit';
import { Config } from '../../platform/settings/config.js';
import { Logger } from '../../platform/logging/logger.js';
import type { TaskInput, TaskName, TaskOutput } from '../../../compute/runner/protocol.js';
import { RunnerPool } from '../../../compute/runner/runner-pool.js';
import { MemoryBudget } from '../../../compute/runner/memory-budget.js';

const RUNNERS = 3;

/**
 * The API's own runners, which start on demand. They do synchronous work such as queries and profiles without waiting
 * for a worker.
 */
@Injectable()
export class ApiRunners implements OnApplicationShutdown {
  private readonly pool: RunnerPool;
  private readonly inTurn = pLimit(RUNNERS);

  constructor(
    private readonly config: Config,
    logger: Logger,
    budget: MemoryBudget,
  ) {
    this.pool = new RunnerPool({ ...config.runner, logger }, budget);
  }

  run<Name extends TaskName>(name: Name, input: TaskInput<Name>, signal: AbortSignal): Promise<TaskOutput<Name>> {
    const limits = this.config.tableLimits[name === 'query' || name === 'openBody' ? 'query' : 'slow'];
    return this.inTurn(() => this.pool.run(name, input, { signal, limits }));
  }

  onApplicationShutdown(): Promise<void> {
    return this.pool.close();
  }
}
