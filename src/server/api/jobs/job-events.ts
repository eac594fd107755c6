import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { PassThrough, type Readable } from 'node:stream';
import { Notifications } from '../../platform/database/notifications.js';
import { Health } from '../../platform/health/health.js';
import { toJobDto } from '../../state/jobs/job.dto.js';
import { isOpen } from '../../state/lifecycle/job-state.js';
import { JobRepository } from '../../state/lifecycle/job.repository.js';

/** Polling covers for lost notifications, and keeps proxies from closing an idle stream. */
const POLL_MS = 5000;

/**
 * Streams a job as server-sent events: `progress` now and at each change, then `end`. Each event carries the whole job.
 */
@Injectable()
export class JobEvents implements OnModuleDestroy {
  private readonly streams = new Set<PassThrough>();

  constructor(
    private readonly jobs: JobRepository,
    private readonly notifications: Notifications,
    private readonly health: Health,
  ) {}

  open(id: string): Readable {
    const stream = new PassThrough();
    let [sent, turn] = ['', Promise.resolve()];
    const send = async (): Promise<void> => {
      const job = await this.jobs.find(id);
      const obstacle = await this.health.obstacleToJobs();
      // Under backpressure, progress events are skipped, but the `end` event never is.
      if (!stream.writable || (job && isOpen(job) && stream.writableNeedDrain)) return;
      const data = job ? JSON.stringify(toJobDto(job, obstacle)) : sent;
      if (!job || !isOpen(job)) return void stream.end(`event: end\ndata: ${data}\n\n`);
      stream.write(data === sent ? ':\n\n' : `event: progress\ndata: ${data}\n\n`);
      sent = data;
    };
    // Sends are chained so that events arrive in order. Errors are ignored; the next poll retries.
    const look = (): void => void (turn = turn.then(send).catch(() => undefined));
    const poll = setInterval(look, POLL_MS);
    const unsubscribe = this.notifications.subscribe(`job:${id}`, look);
    this.streams.add(stream);
    stream.on('close', () => {
      clearInterval(poll);
      unsubscribe();
      this.streams.delete(stream);
    });
    look();
    return stream;
  }

  onModuleDestroy(): void {
    for (const stream of this.streams) stream.end();
  }
}
