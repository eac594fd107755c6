import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import pg from 'pg';
import { freePort } from '../../src/server/platform/embedded/free-port.js';
import { Client, eventually } from './client.js';
import { launch, productionSettings, temporaryFolder } from './server.js';

const SERVICES = {
  database: { setting: 'DATABASE_URL', pidFile: 'postgres/postmaster.pid' },
  queue: { setting: 'REDIS_URL', pidFile: 'redis.pid' },
  'object store': { setting: 'S3_ENDPOINT', pidFile: 's3.pid' },
};
export const SERVICE_NAMES = Object.keys(SERVICES);

export const pidOfService = (name) =>
  Number.parseInt(readFileSync(join(process.env.TEST_STACK_DIR, SERVICES[name].pidFile), 'utf8'));

/** Stands between fitserve and a service, so that an outage lasts as long as a test wants. */
class Line {
  sockets = new Set();
  state = 'up';

  async open(address) {
    const url = new URL(address);
    const port = Number(url.port);
    this.server = createServer({ noDelay: true }, (near) => {
      if (this.state === 'cut') return near.resetAndDestroy();
      const far = connect({ port, host: '127.0.0.1', noDelay: true });
      for (const [from, to] of [
        [near, far],
        [far, near],
      ]) {
        this.sockets.add(from);
        from.on('data', (chunk) => this.state === 'up' && to.write(chunk));
        from.on('error', () => to.destroy()).on('close', () => this.sockets.delete(from) && to.end());
      }
    });
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return Object.assign(url, { port: this.server.address().port }).href;
  }

  /** `cut` resets every connection, and `silent` swallows what is sent. */
  set(state) {
    if (state !== 'silent' && state !== this.state) for (const socket of this.sockets) socket.destroy();
    this.state = state;
  }
}

/** An API and workers as processes of their own, on the services of with-production-stack.js. */
export class Cluster extends Client {
  key = 'the-admin-key-of-this-test';
  folder = temporaryFolder();
  lines = Object.fromEntries(SERVICE_NAMES.map((name) => [name, new Line()]));
  processes = {};

  async start(names) {
    this.direct = await productionSettings();
    await this.emptyRedis();
    const port = await freePort();
    this.origin = `http://127.0.0.1:${port}`;
    this.settings = { ...this.direct, PORT: String(port), ADMIN_API_KEY: this.key, RUNNER_THREADS: '1' };
    for (const [name, { setting }] of Object.entries(SERVICES))
      this.settings[setting] = await this.lines[name].open(this.direct[setting]);
    await Promise.all(names.map((name) => this.launch(name)));
  }

  /** `name` is a role, with a digit after it where there are several. A start that meets an outage is repeated. */
  launch(name) {
    return eventually(() => {
      this.processes[name] = launch([name.replace(/\d$/, '')], { ...this.settings, DATA_DIR: join(this.folder, name) });
      return this.processes[name].ready.catch(() => false);
    });
  }

  async killAndRelaunch(...names) {
    await Promise.all(names.map((name) => this.processes[name].stop('SIGKILL')));
    await Promise.all(names.map((name) => this.launch(name)));
  }

  /** Resolves once its supervisor has brought it back. */
  async killService(name) {
    const pidNow = () => pidOfService(name);
    const pid = pidNow();
    process.kill(pid, 'SIGKILL');
    await eventually(() =>
      Promise.resolve()
        .then(pidNow)
        .then(
          (now) => now > 0 && now !== pid,
          () => false,
        ),
    );
    await this.untilReady();
  }

  untilReady() {
    return eventually(() =>
      this.get('/health/ready').then(
        ({ status }) => status === 200,
        () => false,
      ),
    );
  }

  async emptyRedis() {
    const redis = new Redis(this.direct.REDIS_URL);
    await redis.flushdb().finally(() => redis.disconnect());
  }

  async query(sql) {
    const database = new pg.Client(this.direct.DATABASE_URL);
    await database.connect();
    return (await database.query(sql).finally(() => database.end())).rows;
  }

  /** Repeats a call, as a client would, until the server has had its say. */
  insist(call) {
    return eventually(() =>
      call().then(
        (answer) => answer.status !== 503 && answer,
        () => false,
      ),
    );
  }

  async remove() {
    await Promise.all(Object.values(this.processes).map(({ stop }) => stop('SIGKILL')));
    for (const line of Object.values(this.lines)) {
      line.set('cut');
      line.server.close();
    }
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export function useCluster(...names) {
  const cluster = new Cluster();
  beforeAll(() => cluster.start(names));
  afterAll(() => cluster.remove());
  return cluster;
}
