import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';

const TICK_MS = 500;
/** The queue takes about this long to deliver a step, and that time is charged to the step. */
const HANDOVER_MS = 25;

/**
 * Adds to a job's `spentSeconds` while any of its steps is running, so that waiting behind other jobs or through an outage
 * costs no budget. What the budget allows is decided in compute/ml/tuning/budget.ts.
 */
@Injectable()
export class JobClock {
  constructor(private readonly database: Database) {}

  async whileRunning(id: string, work: () => Promise<void>): Promise<void> {
    let lastTick = performance.now() - HANDOVER_MS;
    const tick = async (): Promise<void> => {
      const seconds = (performance.now() - lastTick) / 1000;
      lastTick = performance.now();
      // A tick adds at most the time since any step's last tick, so steps that run in parallel count once.
      // Errors are ignored, because a lost tick only makes the budget a little longer.
      await this.database.$executeRaw`
        UPDATE jobs SET "tickedAt" = clock_timestamp(),
          "spentSeconds" = "spentSeconds" + least(${seconds}::float8, extract(epoch FROM clock_timestamp() - "tickedAt"))
        WHERE id = ${id} AND "finishedAt" IS NULL`.catch(() => undefined);
    };
    const ticking = setInterval(() => void tick(), TICK_MS);
    try {
      await work();
    } finally {
      clearInterval(ticking);
      await tick();
    }
  }
}
