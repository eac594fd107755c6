import { randomBytes } from 'node:crypto';
import dns from 'node:dns';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { eventually } from '../../../../test/support/client.js';
import { S3Mock } from '../../../../test/support/s3-mock.js';
import { isTransient } from '../errors/transient-errors.js';
import { S3Store } from './s3-store.js';
import { storeConfig, storeSettingsSchema } from '../settings/store-settings.js';

const PART = 8 * 2 ** 20;
const folder = mkdtempSync(join(tmpdir(), 'fitserve-test-'));
const journal = { uploadBegan: async () => {}, uploadEnded: async () => {} };
let s3;

const configOf = (settings) => storeConfig(storeSettingsSchema.parse({ ...s3.settings, ...settings })).s3;
async function open(settings) {
  const store = await S3Store.open(configOf(settings), {
    installationId: 'id',
    journal,
    cache: { folder, maxBytes: 1 },
  });
  s3.requests = [];
  return store;
}
const put = (store, key, content) => store.put(key, Readable.from([Buffer.from(content)]));
const calls = () => s3.requests.map(({ method, query }) => `${method} ${query.get('partNumber') ?? ''}`.trim());
const moveClock = (ms) => jest.spyOn(Date, 'now').mockReturnValue(Date.now() + ms);

beforeEach(() => (s3 = new S3Mock()).start());
afterEach(() => {
  s3.stop();
  jest.restoreAllMocks();
});
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  [1, ['PUT']],
  [PART, ['PUT']],
  [PART + 1, ['POST', 'PUT 1', 'PUT 2', 'POST']],
  [2 * PART, ['POST', 'PUT 1', 'PUT 2', 'POST']],
])('%d bytes go as %j', async (size, expected) => {
  const content = randomBytes(size);
  await put(await open(), 'a', content);
  expect(calls()).toEqual(expected);
  expect(s3.objects.get('a').equals(content)).toBe(true);
});

test('an upload that breaks off is aborted', async () => {
  async function* content() {
    yield Buffer.alloc(PART + 1);
    throw new Error('The line dropped.');
  }
  await expect((await open()).put('a', Readable.from(content()))).rejects.toThrow('The line dropped.');
  await eventually(() => s3.uploads.size === 0);
  expect([calls(), s3.keys('a')]).toEqual([['POST', 'PUT 1', 'DELETE'], []]);
});

test('every call is repeated after throttling, a server error or a closed connection', async () => {
  const faults = [503, 429, 500, 'close', 502, 504, 507, 408];
  let count = 0;
  s3.interfere = ({ socket }) => {
    const fault = count++ % 2 === 0 && faults[Math.floor(count / 2) % faults.length];
    return fault === 'close' ? void socket.destroy() : fault;
  };
  const store = await open();
  const content = randomBytes(PART + 1);
  await put(store, 'a', content);
  expect((await buffer(await store.get('a'))).equals(content)).toBe(true);
  await store.delete('a');
  await store.check();
  expect(s3.keys()).toEqual(['installations/id']);
});

test('throttling that lasts is a transient error, and a refusal is not', async () => {
  const store = await open();
  const answers = { throttled: 503, failed: [200, '<Error><Code>InternalError</Code></Error>'], denied: 403 };
  s3.interfere = ({ key, method, query }) =>
    (key !== 'failed' || (method === 'POST' && query.has('uploadId'))) && answers[key];
  const errors = await Promise.all(
    Object.keys(answers).map((key) => put(store, key, Buffer.alloc(PART + 1)).catch((error) => error)),
  );
  expect(errors.map(isTransient)).toEqual([true, true, false]);
  expect(errors[0].message).toContain('503');
});

test('the check fails for as long as the bucket takes no writes', async () => {
  const store = await open();
  s3.interfere = ({ action }) => action === 'PutObject' && 403;
  moveClock(31_000);
  await expect(store.check()).rejects.toThrow('AccessDenied');
  s3.interfere = () => undefined;
  await store.check();
});

test('requests carry the prefix, the session token and the bucket as a host', async () => {
  const lookup = dns.lookup;
  jest.spyOn(dns, 'lookup').mockImplementation((_name, ...rest) => lookup('127.0.0.1', ...rest));
  const S3_ENDPOINT = s3.settings.S3_ENDPOINT.replace('127.0.0.1', 'localhost');
  await put(
    await open({ S3_ENDPOINT, S3_URL_STYLE: 'virtual-host', S3_PREFIX: '/a/b', S3_SESSION_TOKEN: 't' }),
    'c',
    'x',
  );
  expect(s3.keys()).toEqual(['a/b/c', 'a/b/installations/id']);
  expect(s3.requests[0].headers).toMatchObject({
    host: `shared.${new URL(S3_ENDPOINT).host}`,
    'x-amz-security-token': 't',
  });
});

test.each([
  [{ S3_PREFIX: 'a/../b' }, 'must be a path'],
  [{ S3_PREFIX: 'a b' }, 'must be a path'],
  [{ S3_URL_STYLE: 'virtual-host' }, 'not an IP address'],
  [{ S3_SECRET_KEY: undefined }, 'needs S3_ACCESS_KEY and S3_SECRET_KEY'],
  [{ S3_CREDENTIALS: 'role', AWS_WEB_IDENTITY_TOKEN_FILE: 'token' }, 'AWS_ROLE_ARN'],
  [{ S3_CREDENTIALS: 'role', AWS_CONTAINER_CREDENTIALS_FULL_URI: 'nowhere' }, 'must be an http'],
])('%j is refused', (settings, mention) => expect(() => configOf(settings)).toThrow(mention));

describe('a role', () => {
  const tokenFile = join(folder, 'token');
  let server, url, grants, isDown;

  /** Answers as STS, the container agent and the instance metadata service do, to a caller with the right token. */
  function answer({ method, url: path, headers }, form) {
    const grant = () => ({
      AccessKeyId: `key${++grants}`,
      SecretAccessKey: 'secret',
      Token: `token${grants}`,
      Expiration: new Date(Date.now() + 3_600_000).toISOString(),
    });
    if (form.get('WebIdentityToken') === 'proof' && form.get('RoleArn') === 'arn') {
      const { Token: SessionToken, ...rest } = grant();
      const fields = Object.entries({ SessionToken, ...rest }).map(([name, value]) => `<${name}>${value}</${name}>`);
      return `<Credentials>${fields.join('')}</Credentials>`;
    }
    if (path === '/container' && headers.authorization === 'proof') return JSON.stringify(grant());
    if (path === '/latest/api/token' && method === 'PUT') return 'proof';
    if (headers['x-aws-ec2-metadata-token'] !== 'proof') return undefined;
    if (path === '/latest/meta-data/iam/security-credentials/') return 'trainer';
    return path === '/latest/meta-data/iam/security-credentials/trainer' && JSON.stringify(grant());
  }

  beforeAll(async () => {
    writeFileSync(tokenFile, 'proof\n');
    server = createServer(async (request, response) => {
      const body = !isDown && answer(request, new URLSearchParams(await text(request)));
      response.writeHead(body ? 200 : 403).end(body || undefined);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    url = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => server.close().closeAllConnections());

  test.each([
    ['web identity', () => ({ AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile, AWS_ROLE_ARN: 'arn' })],
    [
      'container',
      () => ({
        AWS_CONTAINER_CREDENTIALS_FULL_URI: `${url}/container`,
        AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: tokenFile,
      }),
    ],
    ['instance', () => ({})],
  ])('from the %s is renewed before it expires, and outlasts a failed renewal', async (source, settings) => {
    [grants, isDown] = [0, false];
    // Both defaults are replaced in every case, so that no mistake can send a request anywhere but to the mock.
    const addresses = { AWS_ENDPOINT_URL_STS: url, AWS_EC2_METADATA_SERVICE_ENDPOINT: url };
    const store = await open({ S3_CREDENTIALS: 'role', ...addresses, ...settings() });
    const signerAfter = async (minutes) => {
      moveClock(minutes * 60_000);
      await Promise.all([put(store, 'a', 'x'), put(store, 'b', 'x')]);
      const { headers } = s3.requests.at(-1);
      return [/Credential=(\w+)/.exec(headers.authorization)[1], headers['x-amz-security-token']];
    };
    expect(await signerAfter(1)).toEqual(['key1', 'token1']);
    expect(await signerAfter(56)).toEqual(['key2', 'token2']);
    isDown = true;
    expect(await signerAfter(56)).toEqual(['key2', 'token2']);
    const error = await signerAfter(5).catch((failure) => failure);
    expect([error.message, isTransient(error)]).toEqual([expect.stringContaining(`The ${source} role got no`), true]);
    isDown = false;
    expect(await signerAfter(0)).toEqual(['key3', 'token3']);
  });
});
