import { Client } from 'minio';
import http from 'node:http';
import https from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../errors/startup-error.js';
import { RoleCredentials, type Credentials } from '../settings/role-credentials.js';
import type { S3Config } from '../settings/store-settings.js';

const SILENCE_MS = 15_000;
/** The backoff between retries of one request. Longer outages are left to the queue's retries or the client's. */
const PAUSES_MS = [100, 400, 1000, 2000];

type Transport = Pick<typeof http, 'request'>;

/** A transient HTTP error from the store. Its code is one that `isTransient` in transient-errors.ts recognises. */
class StoreBusy extends Error {
  readonly code = 'ServiceUnavailable';
}

const isTransient = (status: number): boolean => [408, 429, 499].includes(status) || (status >= 500 && status !== 501);

/**
 * Wraps the HTTP transport to add a timeout and to intercept transient statuses. minio would wait for ever on an
 * unresponsive store, and would drop the status of a transient response and leak its connection.
 */
function watched({ request }: Transport): Transport {
  const send = (options: http.RequestOptions, onAnswer: (answer: http.IncomingMessage) => void): http.ClientRequest => {
    const sent = request(options, (answer) => {
      if (!isTransient(answer.statusCode ?? 0)) return onAnswer(answer);
      sent.destroy(new StoreBusy(`The object store answered ${answer.statusCode} ${answer.statusMessage}.`));
    });
    return sent.setTimeout(SILENCE_MS, () =>
      sent.destroy(Object.assign(new Error('The object store did not answer.'), { code: 'ETIMEDOUT' })),
    );
  };
  return { request: send as typeof request };
}

/**
 * Extends minio's client with retries and rotating credentials. Bodies must be buffers or strings, so that they can be
 * resent.
 */
export class S3Client extends Client {
  private readonly credentials: () => Credentials | Promise<Credentials>;

  constructor({ endpoint, region, isVirtualHosted, credentials }: S3Config) {
    const useSSL = endpoint.protocol === 'https:';
    super({
      endPoint: endpoint.hostname,
      port: Number(endpoint.port || (useSSL ? 443 : 80)),
      useSSL,
      region,
      pathStyle: !isVirtualHosted,
      // minio signs requests only if it has keys, so these are placeholders. Each request sets the real ones.
      accessKey: 'unset',
      secretKey: 'unset',
      transport: watched(useSSL ? https : http),
      retryOptions: { disableRetry: true },
    });
    if ('source' in credentials) {
      const role = new RoleCredentials(credentials);
      this.credentials = () => role.current();
    } else this.credentials = () => credentials;
  }

  /** Every request of minio's client passes through this method. */
  override async makeRequestStreamAsync(
    ...request: Parameters<Client['makeRequestStreamAsync']>
  ): Promise<http.IncomingMessage> {
    for (let attempt = 0; ; attempt++) {
      const { accessKey, secretKey, sessionToken } = await this.credentials();
      Object.assign(this, { accessKey, secretKey, sessionToken });
      try {
        return await super.makeRequestStreamAsync(...request);
      } catch (error) {
        // The store may close a kept-alive connection just as a request is sent on it.
        const wasClosed = attempt === 0 && ['ECONNRESET', 'EPIPE'].includes(errorCode(error) ?? '');
        if (!(error instanceof StoreBusy || wasClosed) || attempt === PAUSES_MS.length) throw error;
        await sleep(PAUSES_MS[attempt] * (0.5 + Math.random()));
      }
    }
  }
}
