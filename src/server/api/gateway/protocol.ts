import type { StoredKey } from '../../state/keys/key.repository.js';
import type { Logger } from '../../platform/logging/logger.js';
import type { MetricValues } from '../../platform/health/metrics.js';
import type { ModelRegistry } from '../predictions/model-registry.js';

/** The RPC calls that the gateway makes to the main thread. */
export type MainCalls = Omit<ModelRegistry, 'onChange'> & {
  log: (line: { level: keyof Logger; facts: object; message?: string }) => void;
};

/** The RPC calls that the main thread makes to the gateway. */
export type GatewayCalls = {
  /** Returns the public port. `mainPort` is the loopback port on which the main thread answers the other routes. */
  listen: (mainPort: number) => Promise<number>;
  setKeys: (keys: StoredKey[]) => void;
  modelsChanged: () => void;
  metrics: () => Promise<MetricValues>;
  close: () => Promise<void>;
};
