import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import pg from 'pg';
import { Client } from './client.js';

export const ROOT = join(__dirname, '../..');

/** Set by test/support/with-production-stack. Without them the server runs on its embedded parts. */
const { TEST_DATABASE_URL, TEST_REDIS_URL, TEST_S3_ENDPOINT, TEST_S3_KEY, JEST_WORKER_ID } = process.env;
export const ON_PRODUCTION_STACK = Boolean(TEST_DATABASE_URL);

export const temporaryFolder = () => mkdtempSync(join(tmpdir(), 'fitserve-test-'));

/** The built server as a real process. `ready` gives what it printed, and rejects if it exits first. */
export function launch(args, settings, { root = ROOT, ...options } = {}) {
  const env = { PATH: process.env.PATH, PORT: '0', LOG_LEVEL: 'warn', ...settings };
  const child = spawn(process.execPath, [join(root, 'dist/main.js'), ...args], { env, cwd: root, ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  const exited = once(child, 'close').then(([code]) => ({ code, ...output }));
  const ready = new Promise((resolve, reject) => {
    child.stdout.on('data', () => output.stdout.includes('is ready') && resolve(output.stdout));
    void exited.then(() => reject(new Error(`The server exited:\n${output.stderr}`)));
  });
  ready.catch(() => undefined);
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
  return { child, output, ready, exited, stop };
}

export const originIn = (printed) => /ready at (\S+)/.exec(printed)[1];

/** A database, a Redis database and a bucket that no other test file uses. */
export async function productionSettings() {
  const name = `test${randomBytes(6).toString('hex')}`;
  const admin = new pg.Client(TEST_DATABASE_URL);
  await admin.connect();
  await admin.query(`CREATE DATABASE ${name}`).finally(() => admin.end());
  return {
    DATABASE_URL: new URL(name, TEST_DATABASE_URL).href,
    REDIS_URL: `${TEST_REDIS_URL}/${JEST_WORKER_ID}`,
    S3_ENDPOINT: TEST_S3_ENDPOINT,
    S3_ACCESS_KEY: TEST_S3_KEY,
    S3_SECRET_KEY: TEST_S3_KEY,
    S3_BUCKET: name,
  };
}

/** One installation: a single process when embedded, else an api and a worker that share no folder. */
export class Server extends Client {
  folder = temporaryFolder();
  processes = [];
  isEmbedded = !ON_PRODUCTION_STACK;

  constructor(settings = {}) {
    super();
    this.settings = settings;
    if (settings.ADMIN_API_KEY) this.key = settings.ADMIN_API_KEY;
  }

  async start() {
    if (!this.isEmbedded && !this.settings.DATABASE_URL) {
      Object.assign(this.settings, await productionSettings());
      await this.emptyRedis();
    }
    const roles = this.isEmbedded ? [[]] : [['api'], ['worker']];
    this.processes = roles.map((role) =>
      launch(role, { DATA_DIR: join(this.folder, role[0] ?? 'all'), ...this.settings }),
    );
    const [printed] = await Promise.all(this.processes.map(({ ready }) => ready));
    this.printed = printed;
    this.origin = originIn(printed);
  }

  /** The process that runs the worker. */
  get worker() {
    return this.processes.at(-1).child;
  }

  /** Also of the embedded PostgreSQL. */
  databaseUrl() {
    if (this.settings.DATABASE_URL) return this.settings.DATABASE_URL;
    const read = (path) => readFileSync(join(this.folder, 'all', path), 'utf8');
    return `postgresql://fitserve:${read('postgres.password')}@127.0.0.1:${read('postgres/postmaster.pid').split('\n')[3]}/postgres`;
  }

  /** The JSON lines that every process has logged. */
  logs() {
    return this.processes.flatMap(({ output }) =>
      output.stderr
        .split('\n')
        .filter((line) => line.startsWith('{'))
        .map((line) => JSON.parse(line)),
    );
  }

  stop(signal) {
    return Promise.all(this.processes.map(({ stop }) => stop(signal)));
  }

  async restart(signal) {
    await this.stop(signal);
    await this.start();
  }

  async emptyRedis() {
    if (!this.settings.REDIS_URL) return;
    const redis = new Redis(this.settings.REDIS_URL);
    await redis.flushdb().finally(() => redis.disconnect());
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export class EmbeddedServer extends Server {
  isEmbedded = true;
}

/** A server that runs for the calling file's tests. */
export function useServer(settings) {
  const server = new Server(settings);
  beforeAll(() => server.start());
  afterAll(() => server.remove());
  return server;
}
