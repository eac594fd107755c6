// The latency of one-row predictions while another caller sends one heavy request after another.
// Usage: npm run bench:neighbours. It needs curl.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { percentile, steadyLoad } from './load.js';
import { call, printHeader, printRow, withServer } from './server.js';
import { run, timedJob } from './workloads.js';

const SECONDS = 20;
const range = (length) => [...Array(length).keys()];
const upload = async (origin, text) => (await call(`${origin}/v1/datasets?wait=280`, new Blob([text]))).id;
const train = (origin, spec) => timedJob(origin, { type: 'train', split: { test: 0 }, ...spec });

/** Each prepares the server, and gives the path, body and status of its request. */
const HEAVY = {
  nothing: () => undefined,
  'a job with 12 MB of wrong features': (origin, spec) => ({
    path: '/v1/jobs',
    body: { type: 'train', ...spec, features: Array(6e6).fill(0) },
    status: 422,
  }),
  'a job with as many wrong features as are parsed': (origin, spec) => ({
    path: '/v1/jobs',
    body: { type: 'train', ...spec, features: Array(240_000).fill(0) },
    status: 422,
  }),
  async 'a list of 100 datasets of 5,000 columns'(origin) {
    const lines = [range(5000).map((column) => `c${column}`), range(5000), range(5000).map((column) => column + 1)];
    for (let made = 0; made < 100; made++) await upload(origin, lines.join('\n'));
    return { path: '/v1/datasets?limit=100', status: 200 };
  },
  async 'a batch of 10,000 rows by 500 classes'(origin) {
    const rows = range(10_000).map((row) => ({ kind: `k${row % 500}` }));
    const datasetId = await upload(origin, `kind,label\n${rows.map(({ kind }) => `${kind},is-${kind}`).join('\n')}`);
    await train(origin, { datasetId, target: 'label', estimator: { type: 'NaiveBayes' }, model: 'many' });
    return { path: '/v1/models/many/predict', body: { rows }, status: 200 };
  },
};

/** curl sends it, so that reading a large answer does not hold up the process that measures. Returns how many were sent. */
async function repeat(origin, { path, body, status }, signal) {
  const folder = mkdtempSync(join(tmpdir(), 'fitserve-bench-'));
  const options = ['-sS', '-o', '/dev/null', '-w', '%{http_code}', '-H', 'content-type: application/json'];
  if (body) options.push('--data-binary', `@${join(folder, 'body')}`);
  writeFileSync(join(folder, 'body'), JSON.stringify(body ?? null));
  let sent = 0;
  for (; !signal.aborted; sent++) {
    const { stdout } = await run('curl', [...options, origin + path]);
    if (Number(stdout) !== status) throw new Error(`${path} answered ${stdout}.`);
  }
  rmSync(folder, { recursive: true });
  return sent;
}

printHeader('beside', 'heavy requests', 'median', 'p99', 'worst');
for (const [name, prepare] of Object.entries(HEAVY))
  await withServer(async ({ origin }) => {
    const datasetId = await upload(origin, readFileSync(new URL('../examples/synthetic-pumps.csv', import.meta.url)));
    const spec = { datasetId, target: 'failed', estimator: { type: 'GBTClassifier' }, model: 'served' };
    await train(origin, spec);
    const url = `${origin}/v1/models/served/predict`;
    const request = { rows: (await call(`${origin}/v1/datasets/${datasetId}/rows?limit=1`)).items };
    const [heavy, stop] = [await prepare(origin, spec), new AbortController()];
    const sending = heavy ? repeat(origin, heavy, stop.signal) : 0;
    await steadyLoad(url, request, 2);
    const times = await steadyLoad(url, request, SECONDS);
    stop.abort();
    printRow([name, await sending, ...[0.5, 0.99, 1].map((share) => `${percentile(times, share).toFixed(1)} ms`)]);
  });
