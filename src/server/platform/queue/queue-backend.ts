import type { BackendFactory, QueueBaseOptions } from 'bullmq';

type ConnectionOptions = QueueBaseOptions & { prefix?: string };

export interface QueueBackend {
  create: BackendFactory;
  /** The producer fails fast when the backend is down, so that no request hangs on it. */
  producer: ConnectionOptions;
  /** The consumer waits for the backend to come back. */
  consumer: ConnectionOptions;
  /** Waits for the producer's next attempt to connect, if it has lost its connection. */
  untilConnected?: () => Promise<void>;
}
