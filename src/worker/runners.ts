import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Config } from '../platform/config.js';
import { RunnerPool } from '../runner/runner-pool.js';

/** A pool for each lane, so that a training runner keeps its dataset while files are read. */
@Injectable()
export class Runners implements OnApplicationShutdown {
  readonly tables: RunnerPool;
  readonly training: RunnerPool;

  constructor({ runnerThreads }: Config) {
    this.tables = new RunnerPool(runnerThreads);
    this.training = new RunnerPool(runnerThreads);
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.tables.close(), this.training.close()]);
  }
}
