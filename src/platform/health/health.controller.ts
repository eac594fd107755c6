import { Controller, Get } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Database } from '../database/database.js';
import { Endpoint } from '../http/api-docs.js';
import { Problem } from '../http/problem.js';
import { WorkQueue } from '../queue/work-queue.js';
import { ObjectStore } from '../store/object-store.js';

const CHECK_TIMEOUT_MS = 2000;
const healthSchema = z.object({ status: z.literal('ok') }).meta({ id: 'Health' });
type Health = z.output<typeof healthSchema>;

function succeeds(check: Promise<unknown>): Promise<boolean> {
  const outcome = check.then(
    () => true,
    () => false,
  );
  return Promise.race([outcome, sleep(CHECK_TIMEOUT_MS, false, { ref: false })]);
}

@Controller('health')
export class HealthController {
  constructor(
    private readonly database: Database,
    private readonly queue: WorkQueue,
    private readonly store: ObjectStore,
  ) {}

  @Get('live')
  @Endpoint('Whether the process answers', healthSchema)
  live(): Health {
    return { status: 'ok' };
  }

  @Get('ready')
  @Endpoint('Whether the database, the queue and the object store can be used', healthSchema)
  async ready(): Promise<Health> {
    const checks = {
      database: this.database.$queryRaw`SELECT 1`,
      queue: this.queue.check(),
      'object store': this.store.check(),
    };
    const outcomes = await Promise.all(Object.values(checks).map(succeeds));
    const missing = Object.keys(checks).filter((_, index) => !outcomes[index]);
    if (missing.length > 0) throw new Problem(503, 'not_ready', `Cannot reach: ${missing.join(', ')}.`);
    return { status: 'ok' };
  }
}
