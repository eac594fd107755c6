import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { z } from 'zod';
import { Database } from '../../platform/database/database.js';
import { Notifications } from '../../platform/database/notifications.js';
import { isOpen } from './job-state.js';

/** Notifications make waiting prompt; this makes it work behind a connection pooler that drops them. */
const POLL_MS = 1000;

export const waitQuerySchema = z.strictObject({
  wait: z.coerce.number().min(0).max(300).default(0).describe('Seconds to hold the reply until the work has ended.'),
});
export type WaitQuery = z.output<typeof waitQuerySchema>;

@Injectable()
export class JobWatcher implements OnModuleDestroy {
  private readonly stops = new Set<() => void>();

  constructor(
    private readonly database: Database,
    private readonly notifications: Notifications,
  ) {}

  /** Calls `onEnd` once when the job has ended or is gone. Returns the function that stops watching. */
  watch(id: string, onEnd: () => void): () => void {
    let watching = true;
    const check = async (): Promise<void> => {
      const job = await this.database.job.findUnique({ where: { id }, select: { status: true } });
      if (!watching || (job && isOpen(job))) return;
      stop();
      onEnd();
    };
    // A failed look is made up for by the next.
    const look = (): void => void check().catch(() => undefined);
    const poll = setInterval(look, POLL_MS);
    const unsubscribe = this.notifications.subscribe(`ended:${id}`, look);
    const stop = (): void => {
      watching = false;
      clearInterval(poll);
      unsubscribe();
    };
    look();
    return stop;
  }

  /** Resolves when the job has ended, the time is up or the server shuts down. */
  async waitFor(id: string, seconds: number): Promise<void> {
    if (seconds === 0) return;
    await new Promise<void>((resolve) => {
      const stop = (): void => {
        this.stops.delete(stop);
        clearTimeout(timeout);
        stopWatching();
        resolve();
      };
      const timeout = setTimeout(stop, seconds * 1000);
      const stopWatching = this.watch(id, stop);
      this.stops.add(stop);
    });
  }

  onModuleDestroy(): void {
    for (const stop of this.stops) stop();
  }
}
