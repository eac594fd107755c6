import type { ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Cleanup } from '../cleanup.js';
import { isAlive } from '../processes.js';
import { StartupError } from '../startup-error.js';
import { lockDataDir } from './data-dir-lock.js';
import { freePort } from './free-port.js';
import { PostgresLauncher } from './postgres-launcher.js';

const USER = 'fitserve';
const POLL_MS = 20;
const RESTART_MS = 500;
const LEFTOVERS_MS = 5000;
const STOP_TIMEOUT_MS = 30_000;
/** PostgreSQL's "fast shutdown": end the sessions, write a checkpoint, exit. */
const STOP_SIGNAL = 'SIGINT';

const hasEnded = (child: ChildProcess): boolean => child.exitCode !== null || child.signalCode !== null;

/** A PostgreSQL server of this process's own, with its files under DATA_DIR. It is started again if it ends. */
export class EmbeddedPostgres {
  private readonly cluster: string;
  private readonly passwordFile: string;
  private readonly logFile: string;
  private server?: ChildProcess;
  private restarting?: Promise<void>;
  private isStopping = false;

  private constructor(
    dataDir: string,
    private readonly launcher: PostgresLauncher,
  ) {
    this.cluster = join(dataDir, 'postgres');
    this.passwordFile = join(dataDir, 'postgres.password');
    this.logFile = join(dataDir, 'postgres.log');
  }

  /** Returns the connection URL. */
  static async start(dataDir: string, cleanup: Cleanup): Promise<string> {
    cleanup.add(await lockDataDir(dataDir));
    const postgres = new EmbeddedPostgres(dataDir, await PostgresLauncher.prepare(cleanup));
    if (!existsSync(postgres.cluster)) await postgres.createCluster();
    await postgres.launcher.adopt(postgres.cluster);
    return postgres.serve(cleanup);
  }

  /** Built aside and then renamed, so that an interrupted first start leaves no half-made cluster. */
  private async createCluster(): Promise<void> {
    const draft = `${this.cluster}.new`;
    await rm(draft, { recursive: true, force: true });
    await mkdir(draft);
    await this.launcher.handOver(draft, 0o700);
    const password = randomBytes(24).toString('hex');
    await writeFile(this.passwordFile, password, { mode: 0o600 });

    const args = [`--username=${USER}`, '--auth=scram-sha-256', '--pwprompt', '--encoding=UTF8', '--locale=C'];
    const initdb = await this.spawnLogged('initdb', draft, args);
    initdb.stdin?.end(`${password}\n${password}\n`);
    if (!hasEnded(initdb)) await once(initdb, 'exit');
    if (initdb.exitCode !== 0) throw await this.failure();
    await rename(draft, this.cluster);
  }

  /** A server that was killed leaves its database running. Holding the lock proves that nobody else uses it. */
  private async stopOrphan(): Promise<void> {
    const pidFile = join(this.cluster, 'postmaster.pid');
    if (!existsSync(pidFile)) return;
    const [pidLine, , , portLine] = (await readFile(pidFile, 'utf8')).split('\n');
    const pid = Number(pidLine);
    // Only this cluster knows the password, so an answer proves that the id was not given to another process.
    if (isAlive(pid) && (await this.answers(Number(portLine)))) {
      process.kill(pid, STOP_SIGNAL);
      const deadline = Date.now() + STOP_TIMEOUT_MS;
      while (isAlive(pid) && Date.now() < deadline) await sleep(POLL_MS);
    }
    // PostgreSQL would take a dead process that nobody has reaped for a running server.
    if (!isAlive(pid)) await rm(pidFile, { force: true });
  }

  private async serve(cleanup: Cleanup): Promise<string> {
    const port = await freePort();
    cleanup.add(async () => {
      this.isStopping = true;
      await this.restarting;
      const { server } = this;
      if (server && !hasEnded(server) && server.kill(STOP_SIGNAL)) await once(server, 'exit');
    });
    await this.launchPatiently(port, Date.now() + LEFTOVERS_MS);
    return this.url(port);
  }

  private async launch(port: number): Promise<void> {
    const settings = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', 'jit=off'];
    const server = (this.server = await this.spawnLogged(
      'postgres',
      this.cluster,
      settings.map((setting) => `--${setting}`),
    ));
    server.stdin?.end();
    while (!(await this.answers(port))) {
      if (hasEnded(server)) throw await this.failure();
      await sleep(POLL_MS);
    }
    server.once('exit', () => void (this.restarting = this.launchPatiently(port, Infinity)));
  }

  /** The sessions of a killed server take a moment to end, and no new one starts until they have. */
  private async launchPatiently(port: number, deadline: number): Promise<void> {
    while (!this.isStopping) {
      try {
        await this.stopOrphan();
        return await this.launch(port);
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await sleep(RESTART_MS);
      }
    }
  }

  private async spawnLogged(program: string, cluster: string, args: string[]): Promise<ChildProcess> {
    const log = await open(this.logFile, 'w', 0o600);
    try {
      const child = this.launcher.spawn(program, cluster, args, ['pipe', log.fd, log.fd]);
      // A program that exits without reading its input has said why in the log.
      child.stdin?.on('error', () => undefined);
      await once(child, 'spawn');
      return child;
    } finally {
      await log.close();
    }
  }

  private async url(port: number): Promise<string> {
    return `postgresql://${USER}:${await readFile(this.passwordFile, 'utf8')}@127.0.0.1:${port}/postgres`;
  }

  private async answers(port: number): Promise<boolean> {
    const client = new pg.Client({ connectionString: await this.url(port), ssl: false, connectionTimeoutMillis: 5000 });
    try {
      await client.connect();
      await client.end();
      return true;
    } catch (error) {
      if (error instanceof pg.DatabaseError && error.code === '28P01') {
        throw new StartupError(`The embedded PostgreSQL refuses the password in ${this.passwordFile}.`);
      }
      return false;
    }
  }

  private async failure(): Promise<StartupError> {
    const log = await readFile(this.logFile, 'utf8');
    return new StartupError(`The embedded PostgreSQL did not start:\n${log.trim().split('\n').slice(-10).join('\n')}`);
  }
}
