// The main job from start to end, on a server of its own that leaves nothing behind. Run it with `npm run demo`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

async function originOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const origin = /ready at (\S+)/.exec(line)?.[1];
    if (origin) return origin;
  }
  throw new Error('The server did not start.');
}

async function demonstrate(origin) {
  async function post(path, body, type = 'application/json') {
    const response = await fetch(origin + path, { method: 'POST', body, headers: { 'content-type': type } });
    const answer = await response.json();
    if (!response.ok || answer.error) throw new Error(answer.detail ?? answer.error.message);
    return answer;
  }

  const dataset = await post('/v1/datasets?wait=60', readFileSync(here('synthetic-pumps.csv')), 'text/csv');
  console.log(`Uploaded synthetic-pumps.csv, a generated sample of ${dataset.rowCount} rows:`);
  console.table(dataset.columns, ['name', 'type', 'missing']);

  const spec = { type: 'tune', datasetId: dataset.id, target: 'failed', model: 'pumps' };
  const { result, progress } = await post('/v1/jobs?wait=300', JSON.stringify(spec));
  const [accuracy, baseline] = [result.metrics, result.baseline].map((metrics) => metrics.accuracy.toFixed(3));
  console.log(`\nTuned: ${result.estimator} won among ${progress.totalTrials} trials.`);
  console.log(`Accuracy on held-out rows is ${accuracy}, against ${baseline} for always guessing the commonest class.`);

  const rows = [
    { vibration: 7.9, temperature: 88, hours: 14200, maker: 'Borealis', fluid: 'slurry' },
    { vibration: 2.1, temperature: null, hours: 900, maker: 'Aurora', fluid: 'water' },
  ];
  const { predictions } = await post('/v1/models/pumps/predict', JSON.stringify({ rows }));
  console.log('\nPredicted from the ONNX file:');
  console.table(
    predictions.map(({ prediction, probabilities }, at) => ({
      ...rows[at],
      prediction,
      'P(yes)': Number(probabilities.yes.toFixed(3)),
    })),
  );
}

const dataDir = mkdtempSync(join(tmpdir(), 'fitserve-demo-'));
const server = spawn(process.execPath, [here('../dist/main.js')], {
  env: { PATH: process.env.PATH, DATA_DIR: dataDir, PORT: '0', LOG_LEVEL: 'warn' },
  stdio: ['ignore', 'pipe', 'inherit'],
});
const stopped = once(server, 'exit');
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.kill());
try {
  await demonstrate(await originOf(server));
} catch (error) {
  if (!server.killed) console.error(error.message);
  process.exitCode = 1;
} finally {
  server.kill();
  await stopped;
  rmSync(dataDir, { recursive: true, force: true });
}
