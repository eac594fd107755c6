// Starts the embedded stack again and again beside busy processes. Each start must become ready, finish a job and stop.
// Usage: npm run bench:starts -- [starts] [busy processes]
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { call, printHeader, printRow, startProcess } from './server.js';
import { median, timed, timedJob } from './workloads.js';

const [STARTS = 50, BUSY = 30] = process.argv.slice(2).map(Number);
const SAMPLE = new Blob([readFileSync(new URL('../examples/synthetic-pumps.csv', import.meta.url))]);

async function finishJob(origin) {
  const { id: datasetId } = await call(`${origin}/v1/datasets?wait=280`, SAMPLE);
  await timedJob(origin, { type: 'train', datasetId, target: 'failed', estimator: { type: 'GBTClassifier' } });
}

const busy = Array.from({ length: BUSY }, () => spawn('sh', ['-c', 'while :; do :; done']));
process.on('exit', () => busy.forEach((child) => child.kill('SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

printHeader('start', 'seconds to ready', 'to upload and train', 'to stop');
const rows = [];
for (let start = 1; start <= STARTS; start++) {
  const { value: server, seconds } = await timed(startProcess);
  const job = await timed(() => finishJob(server.origin)).catch(async (error) => {
    await server.stop();
    throw error;
  });
  rows.push([seconds, job.seconds, (await timed(server.stop)).seconds]);
  printRow([start, ...rows.at(-1).map((value) => value.toFixed(1))]);
}
for (const [name, summary] of Object.entries({ median, worst: (values) => Math.max(...values) }))
  printRow([name, ...[0, 1, 2].map((column) => summary(rows.map((row) => row[column])).toFixed(1))]);
process.exit();
