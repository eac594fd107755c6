import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Config } from '../platform/settings/config.js';
import { Logger } from '../platform/logging/logger.js';
import type { Lane } from '../platform/queue/work-queue.js';
import { RunnerPool } from '../../compute/runner/runner-pool.js';

/**
 * Long fits yield to everything else on the host, but still get a third of an ordinary process's share.
 * Callers wait for the other work, which keeps the server's own priority.
 */
const NICENESS: Record<Lane, number> = { tables: 0, 'small-jobs': 0, training: 5 };

/** A pool for each lane, so that a search's runner keeps its dataset while other work is done. */
@Injectable()
export class Runners implements OnApplicationShutdown {
  private readonly pools = new Map<Lane, RunnerPool>();

  constructor(
    private readonly config: Config,
    private readonly logger: Logger,
  ) {}

  of(lane: Lane): RunnerPool {
    const pool =
      this.pools.get(lane) ?? new RunnerPool({ ...this.config.runner, niceness: NICENESS[lane], logger: this.logger });
    this.pools.set(lane, pool);
    return pool;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([...this.pools.values()].map((pool) => pool.close()));
  }
}
