// The automatic mode against tuned scikit-learn and XGBoost, on the tasks and the split of bench/peers.
// Usage: npm run bench:accuracy -- DATA_FOLDER [TASK...]
import { openAsBlob, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { call, printHeader, printRow, secondsOf, startProcess } from './server.js';

const [folder = '../shared/data', ...chosen] = process.argv.slice(2);
const readPeers = (name) => JSON.parse(readFileSync(new URL(`peers/${name}`, import.meta.url), 'utf8'));
const [tasks, peers] = ['tasks.json', 'accuracy.json'].map(readPeers);

async function runTask(origin, { file, target, task, metric, ignore, only }) {
  const { id } = await call(`${origin}/v1/datasets?wait=300`, await openAsBlob(join(folder, file)));
  // As in tasks.py, every fifth row is a test row.
  const part = async (test) => {
    const sql = `FROM data QUALIFY (row_number() OVER () % 5 = 0) = ${test}`;
    return (await call(`${origin}/v1/datasets/derive?wait=300`, { inputs: { data: id }, sql })).id;
  };
  const spec = {
    type: 'tune',
    datasetId: await part(false),
    split: { testDatasetId: await part(true) },
    target,
    task,
    metric,
    ignore,
    features: only,
  };
  return call(`${origin}/v1/jobs?wait=300`, spec);
}

const { origin, stop } = await startProcess();
try {
  printHeader('task', 'error', 'fitserve', 'tuned peer', 'ratio', 'seconds', 'trials', 'model');
  const ratios = [];
  for (const task of tasks.filter(({ name }) => chosen.length === 0 || chosen.includes(name))) {
    const job = await runTask(origin, task);
    const { metrics, estimator, bestParams } = job.result;
    const isArea = task.metric.startsWith('area');
    const error = isArea ? 1 - metrics[task.metric] : metrics[task.metric];
    ratios.push(error / peers[task.name].tuned);
    const figures = [error, peers[task.name].tuned].map((value) => Number(value.toPrecision(4)));
    const model = bestParams.members ? `blend of ${bestParams.members.length}` : estimator;
    printRow([
      task.name,
      isArea ? `1 − ${task.metric}` : task.metric,
      ...figures,
      ratios.at(-1).toFixed(3),
      secondsOf(job).toFixed(0),
      job.progress.totalTrials,
      model,
    ]);
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio) / ratios.length, 0));
  console.log(`\nGeometric mean of the ratios: ${mean.toFixed(3)}. Largest: ${Math.max(...ratios).toFixed(3)}.`);
} finally {
  await stop();
}
