import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, eventually, expectProblem } from '../support/client.js';
import { descendantsOf, survivorsOf } from '../support/processes.js';
import { originIn } from '../support/server.js';
import { quickJob, useServices } from '../support/services.js';

const { folder, start, serve, refusal } = useServices();
const pidFileIn = (DATA_DIR) => join(DATA_DIR, 'postgres/postmaster.pid');
const textOf = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');

/** Pauses the embedded PostgreSQL once a server has seen it answer, or is about to. Returns its id. */
async function pauseDatabase(DATA_DIR) {
  const pid = Number.parseInt(await eventually(() => /^[^]*\nready/.exec(textOf(pidFileIn(DATA_DIR)))?.[0]));
  process.kill(pid, 'SIGSTOP');
  return pid;
}

test('a start waits for a paused PostgreSQL, and then runs a job', async () => {
  const DATA_DIR = folder();
  const server = start([], { DATA_DIR });
  const pid = await pauseDatabase(DATA_DIR);
  // Longer than a connection may take. The test holds however the pause and the start overlap.
  await new Promise((resolve) => setTimeout(resolve, 12_000));
  process.kill(pid, 'SIGCONT');
  const client = Object.assign(new Client(), { origin: originIn(await server.ready) });
  await client.run(await quickJob(client));
  const { code, stderr } = await server.stop();
  expect([code, stderr.split('\n').length < 100]).toEqual([0, true]);
});

test.each([
  ['initdb runs', (DATA_DIR) => eventually(() => existsSync(join(DATA_DIR, 'postgres.new/PG_VERSION')))],
  ['PostgreSQL is paused', pauseDatabase],
])('SIGTERM while %s ends the start, and leaves no process', async (_, reachMoment) => {
  const DATA_DIR = folder();
  const server = start([], { DATA_DIR });
  await reachMoment(DATA_DIR);
  const children = descendantsOf(server.child.pid);
  expect(await server.stop()).toMatchObject({ code: 0, stderr: '' });
  await eventually(() => survivorsOf(children).length === 0);
  expect((await start(['migrate'], { DATA_DIR }).exited).code).toBe(0);
});

test('a reused id in postmaster.pid is no obstacle, and postgres.log is kept and bounded', async () => {
  const DATA_DIR = folder();
  const log = join(DATA_DIR, 'postgres.log');
  const migrate = async () => expect(await start(['migrate'], { DATA_DIR }).exited).toMatchObject({ code: 0 });
  await migrate();
  // This test's process, and a PostgreSQL of the same user on another folder.
  for (const content of [`${process.pid}\n`, textOf(pidFileIn(process.env.TEST_STACK_DIR))]) {
    writeFileSync(pidFileIn(DATA_DIR), content);
    await migrate();
    expect(survivorsOf([{ pid: Number.parseInt(content) }])).toHaveLength(1);
  }
  expect(textOf(log).match(/ready to accept connections/g)).toHaveLength(3);

  writeFileSync(log, 'an old line\n'.repeat(1e6));
  writeFileSync(join(DATA_DIR, 'postgres/PG_VERSION'), '12\n');
  expect(await refusal(['migrate'], { DATA_DIR })).toContain('incompatible');
  expect([statSync(log).size < 10_000, statSync(`${log}.1`).size]).toEqual([true, 5 * 2 ** 20]);
});

test('a server that cannot write files is not ready, and says why', async () => {
  const server = await serve(['api'], {});
  const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${server.child.pid}`, `--fsize=${bytes}:`]);
  limitFiles(0);
  expectProblem(await server.get('/health/ready'), 503, 'not_ready', 'The scratch folder is on a full disk.');
  limitFiles('unlimited');
  await eventually(async () => (await server.get('/health/ready')).status === 200);
});
