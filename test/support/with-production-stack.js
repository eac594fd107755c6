// Runs a command with PostgreSQL, Redis and an S3 server on loopback, named to it in TEST_* variables.
// Needs Debian's redis-server, ceph-mon, ceph-osd and radosgw.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Cleanup } from '../../dist/server/platform/host/cleanup.js';
import { EmbeddedPostgres } from '../../dist/server/platform/embedded/embedded-postgres.js';
import { freePort } from '../../dist/server/platform/embedded/free-port.js';

const cleanup = new Cleanup();

let isStopping = false;

/** A service that is killed later starts again, as under a supervisor. */
async function startService(command, args, readyLine) {
  const child = spawn(command, args.map(String), { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  cleanup.add(() => {
    isStopping = true;
    return child.kill() && exited;
  });
  for await (const line of createInterface(child.stdout)) {
    if (!readyLine.test(line)) continue;
    void exited.then(() => isStopping || startService(command, args, readyLine));
    return child.stdout.resume();
  }
  await exited;
  throw new Error(`${command} did not start.`);
}

/** The S3 server takes the next port too. */
async function freePortPair() {
  for (;;) {
    const port = await freePort();
    if (await freePort(port + 1).catch(() => false)) return port;
  }
}

for (const signal of ['SIGINT', 'SIGTERM'])
  process.on(signal, () => cleanup.run(console.error).then(() => process.exit(1)));
try {
  const folder = mkdtempSync(join(tmpdir(), 'fitserve-stack-'));
  cleanup.add(() => rmSync(folder, { recursive: true, force: true }));
  const databaseUrl = await EmbeddedPostgres.start(folder, cleanup);
  const redisPort = await freePort();
  const redisOptions = ['--bind', '127.0.0.1', '--dir', folder, '--databases', 256, '--maxmemory-policy', 'noeviction'];
  await startService(
    'redis-server',
    ['--port', redisPort, '--pidfile', join(folder, 'redis.pid'), ...redisOptions],
    /Ready to accept/,
  );
  const s3Port = await freePortPair();
  await startService(fileURLToPath(new URL('s3-server', import.meta.url)), [s3Port, join(folder, 's3.pid')], /^ready$/);

  const env = {
    ...process.env,
    TEST_DATABASE_URL: databaseUrl,
    TEST_REDIS_URL: `redis://127.0.0.1:${redisPort}`,
    TEST_S3_ENDPOINT: `http://127.0.0.1:${s3Port}`,
    TEST_STACK_DIR: folder,
    TEST_S3_KEY: 'fitserve-test',
  };
  const [code] = await once(spawn(process.argv[2], process.argv.slice(3), { env, stdio: 'inherit' }), 'exit');
  process.exitCode = code ?? 1;
} catch (error) {
  console.error(error);
  process.exitCode = 1;
}
await cleanup.run(console.error);
process.exit();
