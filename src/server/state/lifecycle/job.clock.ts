import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';

const TICK_MS = 500;
/** About what the queue takes to hand a step over. */
const HANDOVER_MS = 25;

/** Counts the time in which any step of a job is running, so that waiting behind others or through an outage costs no budget. */
@Injectable()
export class JobClock {
  constructor(private readonly database: Database) {}

  async whileRunning(id: string, work: () => Promise<void>): Promise<void> {
    let lastTick = performance.now() - HANDOVER_MS;
    const tick = async (): Promise<void> => {
      const seconds = (performance.now() - lastTick) / 1000;
      lastTick = performance.now();
      // No more than has passed since any step's last tick, so that steps on several workers count once.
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
