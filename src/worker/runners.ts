import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Config } from '../platform/config.js';
import type { Lane } from '../platform/queue/work-queue.js';
import { RunnerPool } from '../runner/runner-pool.js';

/** A pool for each lane, so that a search's runner keeps its dataset while other work is done. */
@Injectable()
export class Runners implements OnApplicationShutdown {
  private readonly pools = new Map<Lane, RunnerPool>();

  constructor(private readonly config: Config) {}

  of(lane: Lane): RunnerPool {
    const pool = this.pools.get(lane) ?? new RunnerPool(this.config.runner);
    this.pools.set(lane, pool);
    return pool;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([...this.pools.values()].map((pool) => pool.close()));
  }
}
