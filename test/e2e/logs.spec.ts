import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { eventually } from '../support/client.js';
import { ROOT, temporaryFolder, useServer } from '../support/server.js';
import { homes, toCsv } from '../support/tables.js';

const parse = (log) =>
  log
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

/** A process that runs `code` with the built logger, after the shell command `setup`. */
function withLogger(code, { stderr = 'pipe', setup = 'true' } = {}) {
  const program = `import { createLogger } from './dist/server/platform/logging/logger.js';
    const logger = createLogger({ logLevel: 'info' });
    const flood = () => { for (let at = 0; at < 10000; at++) logger.info({ at }, 'x'.repeat(1000)); };
    ${code}`;
  return spawn('sh', ['-c', `${setup}; exec "$@"`, 'sh', process.execPath, '--input-type=module', '-e', program], {
    cwd: ROOT,
    stdio: ['pipe', 'pipe', stderr],
  });
}

describe('a server whose log is not read', () => {
  const server = useServer({ LOG_LEVEL: 'info' });

  test('goes on answering and training, and then accounts for every line', async () => {
    const { child } = server.processes[0];
    const { id: datasetId } = await server.upload(toCsv(homes(100)));
    child.stderr.pause();
    const id = 'x'.repeat(128);
    // These lines take 1.7 MB, which is more than the pipe and the buffer hold.
    for (let round = 0; round < 300; round++)
      await Promise.all(Array.from({ length: 20 }, () => server.get('/nowhere', { 'x-request-id': id })));
    await server.run({
      type: 'train',
      datasetId,
      target: 'price',
      model: 'price',
      estimator: { type: 'GBTRegressor' },
    });
    expect(await server.predict('price', homes(1))).toHaveLength(1);

    child.stderr.resume();
    await server.get('/nowhere', { 'x-request-id': 'the-last' });
    await eventually(() => /the-last.*\n/.test(server.processes[0].output.stderr));
    const { dropped } = server.logs().find((line) => line.dropped);
    expect(server.logs().filter(({ requestId }) => requestId === id).length + dropped).toBe(6000);
  });
});

test('a process whose log is not read still exits, also after a child has inherited the log', async () => {
  const child = withLogger(`(await import('node:child_process')).spawnSync('true', { stdio: [0, 'ignore', 2] });
    flood(); console.log('x'.repeat(2 ** 21)); process.exit(7);`);
  expect(await once(child, 'exit')).toEqual([7, null]);
  for (const stream of child.stdio) stream.destroy();
});

test('a log file that cannot grow ends nothing, and gets the last lines at exit once it can', async () => {
  const folder = temporaryFolder();
  const path = join(folder, 'log');
  const stderr = openSync(path, 'a');
  // The limit is 2 MB or 4 MB, by the shell's block size. The process blocks on its input, so only its exit can write.
  const child = withLogger(
    `flood(); console.log('full'); (await import('node:fs')).readFileSync(0); process.exit(7);`,
    { stderr, setup: 'ulimit -f 4096' },
  );
  closeSync(stderr);
  await once(child.stdout, 'data');
  const before = readFileSync(path, 'utf8');
  truncateSync(path);
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([7, null]);
  const lines = parse(before + readFileSync(path, 'utf8'));
  rmSync(folder, { recursive: true });
  expect(lines.at(-1).at).toBe(9999);
  expect(lines.filter((line) => line.dropped).map(({ dropped }) => dropped + lines.length - 1)).toEqual([10_000]);
});

test('repeats are folded, but not requests or lines about different objects', async () => {
  const child = withLogger(`
    for (let at = 0; at < 1000; at++) for (const jobId of ['a', 'b']) logger.warn({ jobId }, 'failed');
    for (let at = 0; at < 2; at++) logger.info({ requestId: 'same' }, 'request');`);
  const lines = parse(await text(child.stderr));
  expect(lines.map(({ jobId, requestId, repeated }) => [jobId ?? requestId, repeated])).toEqual([
    ['a', undefined],
    ['b', undefined],
    ['same', undefined],
    ['same', undefined],
    ['a', 999],
    ['b', 999],
  ]);
});
