import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { Endpoint } from '../http/api-docs.js';
import { Health } from '../../platform/health/health.js';

const healthSchema = z.object({ status: z.literal('ok') }).meta({ id: 'Health' });
type Healthy = z.output<typeof healthSchema>;

@Controller('health')
export class HealthController {
  constructor(private readonly health: Health) {}

  @Get('live')
  @Endpoint('open', 'Whether the process answers', healthSchema)
  live(): Healthy {
    return { status: 'ok' };
  }

  @Get('ready')
  @Endpoint('open', 'Whether the database, the queue and the object store can be used', healthSchema)
  async ready(): Promise<Healthy> {
    await this.health.require();
    return { status: 'ok' };
  }
}
