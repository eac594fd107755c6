import type { ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, readFile, realpath, rename, rm, statfs, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Cleanup } from '../host/cleanup.js';
import { isAlive, programOf, workingDirectoryOf } from '../host/processes.js';
import { StartupError } from '../errors/startup-error.js';
import { lockDataDir } from './data-dir-lock.js';
import { freePort } from './free-port.js';
import { PostgresLauncher } from './postgres-launcher.js';
import { PostgresLog } from './postgres-log.js';

const USER = 'fitserve';
const POLL_MS = 50;
const RESTART_MS = 1000;
const ROTATE_MS = 10_000;
const STOP_TIMEOUT_MS = 30_000;
/**
 * A start waits this long for the sessions of a killed PostgreSQL to end, because no new one can start until they have.
 */
const LEFTOVERS_MS = 60_000;
const TRANSIENT_COMPLAINT = /still in use|already exists|could not create any TCP\/IP sockets|was ended by SIGKILL/;
/** With less free space than this, PostgreSQL may be unable even to log why it failed. */
const FULL_DISK_BYTES = 2 ** 20;

const hasEnded = (child: ChildProcess): boolean => child.exitCode !== null || child.signalCode !== null;

/** Runs a private PostgreSQL server with its files under DATA_DIR, and restarts it if it exits. */
export class EmbeddedPostgres {
  private readonly cluster: string;
  private readonly passwordFile: string;
  private readonly log: PostgresLog;
  /** The program that was started last: initdb or the server. */
  private child?: ChildProcess;
  private isStopping = false;

  private constructor(
    private readonly dataDir: string,
    private readonly launcher: PostgresLauncher,
  ) {
    this.cluster = join(dataDir, 'postgres');
    this.passwordFile = join(dataDir, 'postgres.password');
    this.log = new PostgresLog(join(dataDir, 'postgres.log'));
  }

  /** Starts PostgreSQL, and returns its connection URL. */
  static async start(dataDir: string, cleanup: Cleanup): Promise<string> {
    cleanup.add(await lockDataDir(dataDir));
    const postgres = new EmbeddedPostgres(dataDir, await PostgresLauncher.prepare(cleanup));
    cleanup.add(() => postgres.stop());
    if (!existsSync(postgres.cluster)) await postgres.createCluster();
    await postgres.launcher.adopt(postgres.cluster);
    return postgres.serve();
  }

  /** Stops PostgreSQL. It is safe to call at any point during start-up. */
  private async stop(): Promise<void> {
    this.isStopping = true;
    const { child } = this;
    // The signal is repeated, because a program that has only just started can miss it.
    while (child?.pid && !hasEnded(child)) {
      this.launcher.interrupt(child.pid);
      await Promise.race([once(child, 'exit'), sleep(2 * RESTART_MS, undefined, { ref: false })]);
    }
  }

  /**
   * Runs initdb in a temporary folder and then renames it, so that an interrupted first start leaves no partial
   * cluster.
   */
  private async createCluster(): Promise<void> {
    const draft = `${this.cluster}.new`;
    await rm(draft, { recursive: true, force: true });
    await mkdir(draft);
    await this.launcher.handOver(draft, 0o700);
    const password = randomBytes(24).toString('hex');
    await writeFile(this.passwordFile, password, { mode: 0o600 });

    // `--pwfile` fails when initdb runs as another user, and `--pwprompt` does not read standard input on Windows.
    const source = this.launcher.keepsUser ? `--pwfile=${this.passwordFile}` : '--pwprompt';
    const args = [`--username=${USER}`, '--auth=scram-sha-256', source, '--encoding=UTF8', '--locale=C'];
    const initdb = await this.spawnLogged('initdb', draft, args);
    initdb.stdin?.end(`${password}\n${password}\n`);
    if (!hasEnded(initdb)) await once(initdb, 'exit');
    if (initdb.exitCode !== 0) throw await this.failure(initdb);
    await rename(draft, this.cluster);
  }

  /**
   * Stops the PostgreSQL that a killed fitserve left running. Holding the DATA_DIR lock proves that nobody else uses
   * it.
   */
  private async stopOrphan(): Promise<void> {
    const pidFile = join(this.cluster, 'postmaster.pid');
    if (!existsSync(pidFile)) return;
    const [pidLine, , , portLine] = (await readFile(pidFile, 'utf8')).split('\n');
    const pid = Number(pidLine);
    if (await this.isOwnServer(pid, Number(portLine))) {
      this.launcher.interrupt(pid);
      const deadline = Date.now() + STOP_TIMEOUT_MS;
      while (isAlive(pid) && Date.now() < deadline) await sleep(POLL_MS);
      if (isAlive(pid)) return;
    }
    // The stale file is removed, because PostgreSQL would take any process with that pid, even a zombie, for a running
    // server.
    await rm(pidFile, { force: true });
  }

  /**
   * Whether `pid` serves this cluster. The pid may have been reused, or belong to the cluster that this one was copied
   * from.
   */
  private async isOwnServer(pid: number, port: number): Promise<boolean> {
    if (!isAlive(pid) || (programOf(pid) ?? 'postgres') !== 'postgres') return false;
    const folder = workingDirectoryOf(pid);
    // If the working directory cannot be read, a login with the password identifies this cluster.
    return folder ? folder === (await realpath(this.cluster)) : this.answers(port).catch(() => false);
  }

  private async serve(): Promise<string> {
    setInterval(() => void this.log.rotate().catch(() => undefined), ROTATE_MS).unref();
    const deadline = Date.now() + LEFTOVERS_MS;
    for (;;) {
      try {
        const port = await freePort();
        await this.launch(port);
        return await this.url(port);
      } catch (error) {
        if (this.isStopping || Date.now() > deadline || !TRANSIENT_COMPLAINT.test(String(error))) throw error;
        await sleep(RESTART_MS);
      }
    }
  }

  private async launch(port: number): Promise<void> {
    await this.stopOrphan();
    const settings = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', 'jit=off'];
    const server = await this.spawnLogged(
      'postgres',
      this.cluster,
      settings.map((setting) => `--${setting}`),
    );
    server.stdin?.end();
    while (!(await this.answers(port)) && !hasEnded(server)) await sleep(POLL_MS);
    if (hasEnded(server)) throw await this.failure(server);
    server.once('exit', () => void this.restart(port));
  }

  private async restart(port: number): Promise<void> {
    while (!this.isStopping) {
      await sleep(RESTART_MS);
      try {
        return await this.launch(port);
      } catch {
        // The reason is in the log, and /health/ready reports the outage.
      }
    }
  }

  private async spawnLogged(program: string, cluster: string, args: string[]): Promise<ChildProcess> {
    const log = await this.log.openForProgram();
    try {
      if (this.isStopping) throw new StartupError('The start was interrupted.');
      const child = (this.child = this.launcher.spawn(program, cluster, args, ['pipe', log.fd, log.fd]));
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
    client.on('error', () => undefined);
    try {
      await client.connect();
      void client.end();
      return true;
    } catch (error) {
      // SQLSTATE class 57 means that the server is starting or stopping.
      if (!(error instanceof pg.DatabaseError) || error.code?.startsWith('57')) return false;
      throw new StartupError(
        error.code === '28P01'
          ? `The embedded PostgreSQL refuses the password in ${this.passwordFile}.`
          : `The embedded PostgreSQL refuses connections: ${error.message}.`,
      );
    }
  }

  private async failure({ signalCode }: ChildProcess): Promise<StartupError> {
    const { bavail, bsize } = await statfs(this.dataDir);
    if (bavail * bsize < FULL_DISK_BYTES)
      return new StartupError(`The disk of ${this.dataDir} is full. Free some space, or set another DATA_DIR.`);
    const reason = signalCode === 'SIGKILL' ? 'it was ended by SIGKILL' : await this.log.lastComplaint();
    return new StartupError(
      `The embedded PostgreSQL did not start: ${reason || signalCode}. Its log is ${this.log.path}.`,
    );
  }
}
