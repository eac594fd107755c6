// The entry point of the gateway thread. It has no connection to the database, the queue or the store.
import { Module, type DynamicModule } from '@nestjs/common';
import { parentPort } from 'node:worker_threads';
import { KeyRing } from '../auth/key-ring.js';
import { setLimits } from '../../../shared/limits.js';
import { Config } from '../../platform/settings/config.js';
import { Logger } from '../../platform/logging/logger.js';
import { Metrics } from '../../platform/health/metrics.js';
import { ModelRegistry } from '../predictions/model-registry.js';
import { PredictionsModule } from '../predictions/predictions.module.js';
import { Caller, serveCalls } from '../../../compute/runner/ipc/calls.js';
import { forwardOtherRoutes } from './forwarding.js';
import { closeHttpApp, createHttpApp, listen } from './http-app.js';
import type { GatewayCalls, MainCalls } from './protocol.js';
import { closeStalledConnections } from './stalls.js';

if (!parentPort) throw new Error('The gateway must run as a thread.');
const main = new Caller<MainCalls>(parentPort);

const config = new Config(process.env);
setLimits(config.limits);
const [metrics, ring] = [new Metrics(), new KeyRing(config)];
const changeListeners: (() => void)[] = [];

/**
 * Forwards log lines to the main thread. Unwanted debug lines are dropped here, because every prediction writes one.
 */
function logAt(level: keyof Logger) {
  if (level === 'debug' && config.logLevel !== 'debug') return () => undefined;
  return (facts: unknown, message?: string) => void main.call('log', { level, facts: facts as object, message });
}
const logger: Logger = { debug: logAt('debug'), info: logAt('info'), warn: logAt('warn'), error: logAt('error') };

const registry: ModelRegistry = {
  resolve: (ref) => main.call('resolve', ref),
  read: (file) => main.call('read', file),
  knownInputs: (version) => main.call('knownInputs', version),
  versionNumbers: (name) => main.call('versionNumbers', name),
  requireReady: () => main.call('requireReady', undefined),
  openBody: (request) => main.call('openBody', request),
  onChange: (listener) => changeListeners.push(listener),
};

@Module({})
class GatewayModule {}

const providers = [
  { provide: Config, useValue: config },
  { provide: Logger, useValue: logger },
  { provide: Metrics, useValue: metrics },
  { provide: ModelRegistry, useValue: registry },
];
const root: DynamicModule = {
  module: GatewayModule,
  global: true,
  imports: [PredictionsModule],
  providers,
  exports: providers,
};

const upstream = { port: 0 };
const app = await createHttpApp(root, {
  config,
  logger,
  metrics,
  ring: () => ring,
  firstHooks(fastify) {
    closeStalledConnections(fastify, config.stallSeconds);
    forwardOtherRoutes(fastify, upstream);
  },
});

serveCalls(parentPort, {
  listen(mainPort) {
    upstream.port = mainPort;
    return listen(app, config);
  },
  setKeys: (keys) => ring.replace(keys),
  modelsChanged: () => changeListeners.forEach((listener) => listener()),
  metrics: () => metrics.values(),
  close: () => closeHttpApp(app),
} satisfies GatewayCalls);
