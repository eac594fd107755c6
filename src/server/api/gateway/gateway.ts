import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { BodyOpener } from '../datasets/body-opener.js';
import { KeyLoader } from '../auth/key-loader.js';
import { ModelRepository } from '../../state/models/model.repository.js';
import { fromJson } from '../../platform/database/rows.js';
import { Notifications } from '../../platform/database/notifications.js';
import { Health } from '../../platform/health/health.js';
import { Logger } from '../../platform/logging/logger.js';
import { Metrics } from '../../platform/health/metrics.js';
import { ObjectStore } from '../../platform/store/object-store.js';
import type { ResolvedVersion } from '../predictions/model-registry.js';
import { Caller, serveCalls } from '../../../compute/runner/ipc/calls.js';
import { UserError } from '../../../shared/user-error.js';
import type { GatewayCalls, MainCalls } from './protocol.js';

/**
 * The main thread's side of the gateway, which is the thread that owns the public port. The gateway answers predictions
 * itself and forwards every other request to the main thread, so no other route, and no job, can hold up a prediction.
 */
@Injectable()
export class Gateway implements BeforeApplicationShutdown {
  /**
   * The thread shares the environment, because ONNX Runtime reads a variable that it sets. An uncaught error in it ends
   * the server.
   */
  private readonly thread = new Worker(new URL('gateway.main.js', import.meta.url), { env: SHARE_ENV });
  private readonly caller = new Caller<GatewayCalls>(this.thread);
  private unsubscribe?: () => void;

  constructor(
    private readonly models: ModelRepository,
    private readonly keys: KeyLoader,
    private readonly store: ObjectStore,
    private readonly notifications: Notifications,
    private readonly bodies: BodyOpener,
    private readonly health: Health,
    private readonly metrics: Metrics,
    private readonly logger: Logger,
  ) {
    this.thread.on('exit', () => this.caller.fail(new Error('The gateway has ended.')));
    serveCalls(this.thread, this.handlers());
  }

  /** Returns the public port. */
  async listen(mainPort: number): Promise<number> {
    const ignore = (): void => undefined;
    this.unsubscribe = this.notifications.subscribe(
      'models',
      () => void this.caller.call('modelsChanged', undefined).catch(ignore),
    );
    this.metrics.include(() => this.caller.call('metrics', undefined));
    await this.keys.alsoGiveTo((keys) => this.caller.call('setKeys', keys));
    return this.caller.call('listen', mainPort);
  }

  /** When this hook runs, `?wait=` requests have been released, and the main thread still serves forwarded requests. */
  async beforeApplicationShutdown(): Promise<void> {
    this.unsubscribe?.();
    await this.caller.call('close', undefined).catch(() => undefined);
    await this.thread.terminate();
  }

  private handlers(): MainCalls {
    return {
      resolve: (ref) => this.explainingOutage(this.resolve(ref)),
      read: (file) => this.explainingOutage(this.store.read(file)),
      knownInputs: (version) => this.explainingOutage(this.models.knownInputs(version)),
      versionNumbers: (name) => this.models.versionNumbers(name),
      requireReady: () => this.health.require(['database', 'object store']),
      openBody: (request) => this.bodies.open(request),
      log: ({ level, facts, message }) => this.logger[level](facts, message),
    };
  }

  private async resolve(ref: string): Promise<ResolvedVersion> {
    const { name, version, contract, reading, objectKey, checksum, sizeBytes } = await this.models.resolve(ref);
    return {
      objectKey,
      checksum,
      sizeBytes,
      facts: { name, version, contract: fromJson(contract), reading: fromJson(reading) },
    };
  }

  private explainingOutage<Result>(work: Promise<Result>): Promise<Result> {
    return work.catch(async (error: unknown) => {
      throw error instanceof UserError ? error : ((await this.health.outageBehind(error)) ?? error);
    });
  }
}
