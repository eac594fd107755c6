import type { BackendFactory, QueueBaseOptions } from 'bullmq';

type ConnectionOptions = QueueBaseOptions & { prefix?: string };

export interface QueueBackend {
  create: BackendFactory;
  /** Fails promptly when the backend is down, so that no request hangs on it. */
  producer: ConnectionOptions;
  /** Waits for the backend to come back. */
  consumer: ConnectionOptions;
  /** Waits for the producer's next attempt to connect, if it has lost its connection. */
  untilConnected?: () => Promise<void>;
}
