import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { z } from 'zod';
import { Notifications } from '../../platform/database/notifications.js';
import { JobRepository } from './job.repository.js';

/** Notifications end a wait promptly. Polling is the fallback behind a connection pooler that drops them. */
const POLL_MS = 1000;

export const waitQuerySchema = z.strictObject({
  wait: z.coerce.number().min(0).max(300).default(0).describe('Seconds to hold the reply until the work has ended.'),
});
export type WaitQuery = z.output<typeof waitQuerySchema>;

/** How long a caller waits for a job. `signal` aborts when the caller hangs up. */
export interface Wait {
  seconds: number;
  signal: AbortSignal;
}

interface Watched {
  listeners: Set<() => void>;
  unsubscribe: () => void;
}

/** Notifies listeners when jobs end. One query at a time covers every watched job, however many callers wait. */
@Injectable()
export class JobWatcher implements OnModuleDestroy {
  private readonly watched = new Map<string, Watched>();
  private readonly waiters = new Set<() => void>();
  private readonly timer = setInterval(() => this.requestPoll(), POLL_MS).unref();
  private isPolling = false;
  private isPollDue = false;

  constructor(
    private readonly jobs: JobRepository,
    private readonly notifications: Notifications,
  ) {}

  /** Calls `onEnd` once when the job has ended or is gone. Returns the function that stops watching. */
  watch(id: string, onEnd: () => void): () => void {
    const { listeners, unsubscribe } = this.watched.get(id) ?? this.startWatching(id);
    const listener = (): void => {
      stop();
      onEnd();
    };
    const stop = (): void => {
      if (!listeners.delete(listener) || listeners.size > 0) return;
      unsubscribe();
      this.watched.delete(id);
    };
    listeners.add(listener);
    return stop;
  }

  /** Resolves when the job has ended, the time is up or the server shuts down. Rejects when the caller hangs up. */
  async waitFor(id: string, { seconds, signal }: Wait): Promise<void> {
    if (seconds === 0) return;
    signal.throwIfAborted();
    await new Promise<void>((resolve) => {
      const stop = (): void => {
        this.waiters.delete(stop);
        clearTimeout(timeout);
        stopWatching();
        resolve();
      };
      const timeout = setTimeout(stop, seconds * 1000);
      const stopWatching = this.watch(id, stop);
      signal.addEventListener('abort', stop);
      this.waiters.add(stop);
    });
    signal.throwIfAborted();
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
    for (const stop of this.waiters) stop();
  }

  private startWatching(id: string): Watched {
    const unsubscribe = this.notifications.subscribe(`ended:${id}`, () => this.requestPoll());
    const watched = { listeners: new Set<() => void>(), unsubscribe };
    this.watched.set(id, watched);
    // The job may have ended before the subscription began.
    this.requestPoll();
    return watched;
  }

  private requestPoll(): void {
    this.isPollDue = true;
    if (!this.isPolling) void this.pollWhileDue();
  }

  private async pollWhileDue(): Promise<void> {
    this.isPolling = true;
    try {
      while (this.isPollDue && this.watched.size > 0) {
        this.isPollDue = false;
        await this.poll([...this.watched.keys()]);
      }
    } catch {
      // Errors are ignored; the next poll retries.
    }
    this.isPolling = false;
  }

  private async poll(ids: string[]): Promise<void> {
    const open = new Set(await this.jobs.openAmong(ids));
    for (const id of ids.filter((watched) => !open.has(watched)))
      for (const listener of [...(this.watched.get(id)?.listeners ?? [])]) listener();
  }
}
