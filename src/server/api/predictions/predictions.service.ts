import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Counter, Histogram } from 'prom-client';
import { Problem } from '../../platform/errors/problem.js';
import { LATENCY_BUCKETS, Metrics } from '../../platform/health/metrics.js';
import { isForm } from '../http/upload-body.js';
import type { Call, Chunk, Heading } from './protocols/call.js';
import { ModelRegistry } from './model-registry.js';
import { ModelCache } from './model.cache.js';
import type { ModelMetadata, Readiness } from './protocols/open-inference.dto.js';
import { metadataOf } from './protocols/open-inference.js';
import { callOf, callOfForm } from './read-call.js';

const VERSIONS_PATIENCE_MS = 1000;

@Injectable()
export class PredictionsService {
  private readonly seconds: Histogram<'model'>;
  private readonly rows: Counter<'model'>;
  private readonly flagged: Counter<'model' | 'code'>;

  constructor(
    private readonly cache: ModelCache,
    private readonly registry: ModelRegistry,
    { registers }: Metrics,
  ) {
    const byModel = { labelNames: ['model'] as const, registers };
    this.seconds = new Histogram({
      name: 'fitserve_prediction_duration_seconds',
      help: 'From a read body to its answer.',
      buckets: LATENCY_BUCKETS,
      ...byModel,
    });
    this.rows = new Counter({ name: 'fitserve_predicted_rows_total', help: 'Rows answered.', ...byModel });
    this.flagged = new Counter({
      name: 'fitserve_prediction_warnings_total',
      help: "Values that were flagged as unlike the training rows'.",
      labelNames: ['model', 'code'],
      registers,
    });
  }

  async answer(protocol: Call['protocol'], ref: string, reply: FastifyReply): Promise<void> {
    const started = performance.now();
    const { request } = reply;
    const call = isForm(request.headers['content-type'])
      ? await callOfForm(protocol, request)
      : callOf(protocol, request);
    const model = await this.cache.get(ref);
    const { name, version } = model.facts;
    const send = ({ type, flagged, noted }: Heading, body: string | PassThrough): void => {
      if (flagged ?? noted)
        void reply.header('fitserve-warnings', [...(noted ?? []), ...Object.keys(flagged ?? {})].join(', '));
      void reply.header('content-type', type).header('fitserve-model', `${name}@${version}`).send(body);
    };
    // Chunks are streamed, because buffering them would trigger full garbage collections, which delay other requests.
    let stream: PassThrough | undefined;
    const onChunk = (chunk: Chunk): void => {
      if (!stream) send(chunk, (stream = new PassThrough()));
      stream.write(chunk.bytes);
    };
    try {
      const result = await model.answer(call, onChunk, this.registry.openBody);
      if (result.flagged)
        for (const [code, count] of Object.entries(result.flagged)) this.flagged.inc({ model: name, code }, count);
      if ('refusal' in result) throw new Problem(422, result.refusal.code, result.refusal.message);
      this.seconds.observe({ model: name }, (performance.now() - started) / 1000);
      this.rows.inc({ model: name }, result.rowCount);
      if (stream) stream.end(result.rest);
      else send(result, result.rest);
    } catch (error) {
      // Once the response has begun, only a broken connection can tell the client that it is incomplete.
      if (!stream) throw error;
      reply.raw.destroy();
    }
  }

  async metadata(ref: string): Promise<ModelMetadata> {
    const { facts } = await this.cache.get(ref);
    // Clients fetch metadata before they predict, so it falls back to the loaded version when the database is down.
    const versions = this.registry.versionNumbers(facts.name).catch(() => [facts.version]);
    return metadataOf(
      facts,
      await Promise.race([versions, sleep(VERSIONS_PATIENCE_MS, [facts.version], { ref: false })]),
    );
  }

  /** Loads the model, so a readiness check also warms the cache. */
  async readiness(ref: string): Promise<Readiness> {
    return { name: (await this.cache.get(ref)).facts.name, ready: true };
  }
}
