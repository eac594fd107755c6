import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { limits } from '../../src/shared/limits.js';
import { eventually } from '../support/client.js';
import { descendantsOf, survivorsOf } from '../support/processes.js';
import { ROOT, temporaryFolder } from '../support/server.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

describe('the Compose file', () => {
  const built = Object.values(parse(read('docker-compose.yml'), { merge: true }).services).filter(({ build }) => build);
  /** The image sets these, and the published port and the health check rest on them. */
  const FIXED = ['PORT', 'HOST', 'DATA_DIR'];

  test('builds no tag in two services', () => {
    expect(built.map(({ image }) => image)).toEqual([undefined, undefined, undefined]);
  });

  test('passes on every setting and limit', () => {
    const settings = readdirSync(join(ROOT, 'src/server/platform/settings'), { recursive: true })
      .filter((path) => /(^config|settings)\.ts$/.test(path))
      .flatMap((path) => read(`src/server/platform/settings/${path}`).match(/(?<=^ {2})[A-Z][A-Z\d_]+(?=: )/gm) ?? []);
    expect(settings).toEqual(expect.arrayContaining(['LOG_LEVEL', 'S3_BUCKET', 'WEBHOOK_HOSTS']));
    for (const { environment } of built) {
      const isMissing = (name) => !(name in environment) && !FIXED.includes(name);
      expect([...settings, ...Object.keys(limits)].filter(isMissing)).toEqual([]);
    }
  });
});

test("npm's scripts use nothing that only a POSIX shell knows", () => {
  const scripts = Object.values(JSON.parse(read('package.json')).scripts);
  expect(scripts.filter((script) => /(^|&& )(exec |\w+=)|[$';`]/.test(script))).toEqual([]);
});

test.each([
  ['SIGTERM', (pid) => process.kill(pid, 'SIGTERM')],
  ['Ctrl-C', (pid) => process.kill(-pid, 'SIGINT')],
])('%s to npm start leaves no process, and a database that was shut down', async (_, stop) => {
  const folder = temporaryFolder();
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, PORT: '0', DATA_DIR: folder };
  const npm = spawn('npm', ['start', '--ignore-scripts'], { cwd: ROOT, env, detached: true });
  let printed = '';
  npm.stdout.on('data', (chunk) => (printed += chunk));
  npm.stderr.resume();
  await eventually(() => printed.includes('is ready'));
  const processes = descendantsOf(npm.pid);
  stop(npm.pid);
  await once(npm, 'close');
  await eventually(() => survivorsOf(processes).length === 0);
  expect(readdirSync(join(folder, 'postgres'))).not.toContain('postmaster.pid');
  rmSync(folder, { recursive: true });
});
