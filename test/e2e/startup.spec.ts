import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { parse } from 'yaml';
import { expectProblem } from '../support/client.js';
import { launch, ON_PRODUCTION_STACK, ROOT, temporaryFolder, useServer } from '../support/server.js';

async function runToExit(args, settings) {
  const folder = temporaryFolder();
  const outcome = await launch(args, { DATA_DIR: folder, ...settings }).exited;
  rmSync(folder, { recursive: true });
  return outcome;
}

describe('without a key', () => {
  const server = useServer();

  test('/docs serves the committed openapi.yaml', async () => {
    expect(String((await server.get('/docs')).body)).toContain('swagger-ui');
    expect((await server.get('/docs/swagger-ui-bundle.js')).status).toBe(200);
    const served = parse(String((await server.get('/openapi.yaml')).body));
    expect(served).toEqual(parse(readFileSync(join(ROOT, 'openapi.yaml'), 'utf8')));
  });

  test('an unknown route or a malformed URL is a problem too', async () => {
    expectProblem(await server.get('/v1/dataset'), 404, 'not_found', '/docs');
    expectProblem(await server.get('/v1/jobs/%zz'), 400, 'bad_request');
    expectProblem(await server.get('/v1/jobs/1'), 404, 'job_not_found');
  });

  test('calls on behalf of other sites are refused', async () => {
    expectProblem(await server.get('/v1/models', { origin: 'http://other.example' }), 403, 'foreign_origin');
    const response = await new Promise((resolve) =>
      get(`${server.origin}/v1/models`, { headers: { host: 'other.example' } }, resolve),
    );
    expect(response.resume().statusCode).toBe(403);
  });

  test('no key can be made, as none would be checked', async () => {
    expectProblem(
      await server.post('/v1/keys', { name: 'test', scopes: ['read'] }),
      409,
      'keys_are_off',
      'ADMIN_API_KEY',
    );
  });

  test('a taken port is named', async () => {
    const { port } = new URL(server.origin);
    expect(await runToExit([], { PORT: port })).toMatchObject({
      code: 1,
      stderr: `Port ${port} is in use. Stop what is using it, or set PORT.\n`,
    });
  });

  (ON_PRODUCTION_STACK ? test.skip : test)('a second server on the same DATA_DIR is refused', async () => {
    const { code, stderr } = await runToExit([], { DATA_DIR: join(server.folder, 'all') });
    expect([code, stderr]).toEqual([1, expect.stringContaining('Another fitserve')]);
    expect((await server.get('/health/ready')).status).toBe(200);
  });
});

test('migrate prepares the database and exits', async () => {
  expect(await runToExit(['migrate'], {})).toEqual({ code: 0, stdout: 'The database is up to date.\n', stderr: '' });
});

/** Settings under which Node reports another platform. */
const posingAs = (platform, arch) => ({
  NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(
    `Object.defineProperties(process, { platform: { value: '${platform}' }, arch: { value: '${arch}' } })`,
  )}`,
});

test.each([
  [[], posingAs('darwin', 'x64'), 'Intel Macs'],
  [[], posingAs('freebsd', 'x64'), 'no build for freebsd-x64'],
  [['migrate'], posingAs('win32', 'arm64'), 'windows-arm64 is not installed), so set DATABASE_URL'],
  [['migrate'], { DATA_DIR: join(ROOT, 'package.json/data') }, 'DATA_DIR'],
  [['migrate'], { DATABASE_URL: 'postgresql://a:b/c@127.0.0.1/d' }, 'not a valid URL'],
  [['migrate'], { DATABASE_URL: 'postgresql://127.0.0.1/d?sslmode=yes' }, 'sslmode "yes"'],
  [['api'], { HOST: 'ff02::1', ADMIN_API_KEY: 'k'.repeat(40) }, 'Set HOST'],
  [[], { HOST: '0.0.0.0' }, 'ADMIN_API_KEY'],
  [[], { PORT: 'eighty' }, 'PORT'],
  [[], { S3_ENDPOINT: 'http://127.0.0.1:9000' }, 'S3_ACCESS_KEY'],
  [['wroker'], {}, 'Did you mean worker'],
])('%j with %j is refused without a stack trace', async (args, settings, mention) => {
  const { code, stderr } = await runToExit(args, settings);
  expect([code, stderr]).toEqual([1, expect.stringContaining(mention)]);
  expect(stderr).not.toContain('    at ');
});

test('the demo runs to its predictions', () => {
  const printed = execFileSync(process.execPath, [join(ROOT, 'examples/demo.js')], { encoding: 'utf8' });
  expect(printed).toMatch(/generated sample[^]*Tuned: [^]*'yes'[^]*'no'/);
});
