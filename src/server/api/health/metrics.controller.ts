import { Controller, Get, StreamableFile } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { collectDefaultMetrics, Counter, Gauge, prometheusContentType } from 'prom-client';
import { FileEndpoint } from '../http/api-docs.js';
import { RouteOptions } from '../http/route-options.js';
import { QUEUE_NAMES, WorkQueue } from '../../platform/queue/work-queue.js';
import { Metrics } from '../../platform/health/metrics.js';
import { JobRepository } from '../../state/lifecycle/job.repository.js';

const PATIENCE_MS = 2000;

/** Returns no items if a service is down or slow, so that the scrape still succeeds. */
const orNothing = <Item>(items: Promise<Item[]>): Promise<Item[]> =>
  Promise.race([items.catch(() => []), sleep(PATIENCE_MS, [], { ref: false })]);

/**
 * Serves Prometheus metrics. Jobs are counted in the database and steps in the queue, so every API process reports the
 * same figures and workers need no port.
 */
@Controller('metrics')
export class MetricsController {
  private readonly depth: Gauge<'lane'>;
  private readonly open: Gauge<'type' | 'status'>;
  private readonly ended: Counter<'type' | 'status'>;

  constructor(
    private readonly metrics: Metrics,
    private readonly jobs: JobRepository,
    private readonly queue: WorkQueue,
  ) {
    const { registers } = metrics;
    const labelNames = ['type', 'status'] as const;
    collectDefaultMetrics({ register: registers[0] });
    this.depth = new Gauge({
      name: 'fitserve_queue_depth',
      help: 'Steps that wait for a worker.',
      // The label holds the queue's name. It is called `lane` because dashboards built on 0.1.0 rely on that.
      labelNames: ['lane'],
      registers,
    });
    this.open = new Gauge({
      name: 'fitserve_open_jobs',
      help: 'Jobs that are queued or running.',
      labelNames,
      registers,
    });
    this.ended = new Counter({ name: 'fitserve_jobs_total', help: 'Jobs that have ended.', labelNames, registers });
  }

  @Get()
  @RouteOptions({ needsNoDatabase: true })
  @FileEndpoint('read', "Get metrics in Prometheus's format", 'text/plain')
  async getMetrics(): Promise<StreamableFile> {
    const [depths, jobs] = await Promise.all([
      orNothing(Promise.all(QUEUE_NAMES.map((name) => this.queue.depth(name)))),
      orNothing(this.jobs.countByTypeAndStatus()),
    ]);
    for (const metric of [this.depth, this.open, this.ended]) metric.reset();
    depths.forEach((depth, at) => this.depth.set({ lane: QUEUE_NAMES[at] }, depth));
    for (const { type, status, count } of jobs)
      (status === 'queued' || status === 'running' ? this.open : this.ended).inc({ type, status }, count);
    return new StreamableFile(Buffer.from(await this.metrics.text()), { type: prometheusContentType });
  }
}
