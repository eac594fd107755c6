import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import pg from 'pg';
import { freePort } from '../../src/server/platform/embedded/free-port.js';
import { Client, eventually } from './client.js';
import { launch, originIn, temporaryFolder } from './server.js';
import { HOME_FEATURES, homes, toCsv } from './tables.js';

export async function query(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

/** Uploads a table, and returns the request for a quick job on it. */
export async function quickJob(client, model = 'price') {
  const { id: datasetId } = await client.upload(toCsv(homes(100)));
  const estimator = { type: 'DecisionTreeRegressor' };
  return { type: 'train', datasetId, target: 'price', features: HOME_FEATURES, model, estimator };
}

const accepts = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(socket.end())).on('error', () => resolve(false));
  });

/** Starts servers and services for a test, and removes them after it. */
export function useServices() {
  const undo = [];
  afterEach(async () => {
    while (undo.length > 0) await undo.pop()();
  });

  /** Open to every user, since PostgreSQL and PgBouncer do not run as root. */
  function folder() {
    const path = temporaryFolder();
    chmodSync(path, 0o755);
    undo.push(() => rmSync(path, { recursive: true, force: true }));
    return path;
  }

  function start(args, settings) {
    const server = launch(args, { DATA_DIR: folder(), RUNNER_THREADS: '1', ...settings });
    undo.push(() => server.stop());
    return server;
  }

  /** A client of a server that is ready, with the process's own members. */
  async function serve(args, settings) {
    const server = start(args, settings);
    return Object.assign(new Client(), server, { origin: originIn(await server.ready) });
  }

  /** What a start that must fail has to say, which must be one line. */
  async function refusal(args, settings) {
    const { code, stdout, stderr } = await start(args, settings).exited;
    expect({ code, stdout, stderr }).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(/^[^\n{]+\n$/) });
    return stderr;
  }

  /** Runs a program that is to listen on the port that `argsFor` is given, and returns that port. */
  async function daemon(command, argsFor) {
    const port = await freePort();
    const env = { PATH: `${process.env.PATH}:/usr/sbin` };
    const child = spawn(command, (await argsFor(port)).map(String), { cwd: folder(), env, stdio: 'ignore' });
    await once(child, 'spawn');
    const exited = once(child, 'exit');
    undo.push(() => child.kill('SIGKILL') && exited);
    await eventually(() => accepts(port));
    return { port, pid: child.pid };
  }

  /** A TCP proxy. A new connection goes to `target`, or is accepted and left unanswered if `stalls()` says so. */
  async function proxy(target) {
    const line = { target, stalls: () => false };
    const sockets = [];
    const server = createServer({ noDelay: true }, (near) => {
      sockets.push(near.on('error', () => undefined));
      if (line.stalls()) return;
      const far = connect({ port: line.target, host: '127.0.0.1', noDelay: true }).on('error', () => near.destroy());
      sockets.push(far);
      near.pipe(far).pipe(near);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    undo.push(() => [server.close(), ...sockets.map((socket) => socket.destroy())]);
    return Object.assign(line, { port: server.address().port });
  }

  return { folder, start, serve, refusal, daemon, proxy };
}
