// The automatic mode against AutoGluon on the tables of bench/arena, and against tuned scikit-learn and XGBoost on those of
// bench/peers. bench/arena/tasks.json says where each table is published, and which columns are dropped.
// Usage: npm run bench:accuracy -- [--arena FOLDER] [--data FOLDER] [--seconds 60] [--seed 42] [arena | peers | TABLE]...
import { openAsBlob, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { measureOnTestFile } from './arena-error.js';
import { call, printHeader, printRow, secondsOf, withServer } from './server.js';

const { values: options, positionals: chosen } = parseArgs({
  allowPositionals: true,
  options: {
    arena: { type: 'string', default: '../shared/arena/data' },
    data: { type: 'string', default: '../shared/data' },
    seconds: { type: 'string', default: '60' },
    seed: { type: 'string', default: '42' },
  },
});
const read = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), 'utf8'));

const upload = async (origin, path) => (await call(`${origin}/v1/datasets?wait=300`, await openAsBlob(path))).id;

async function search(origin, spec) {
  const settings = { seed: Number(options.seed), search: { timeBudgetSeconds: Number(options.seconds) } };
  let job = await call(`${origin}/v1/jobs`, { type: 'tune', ...settings, ...spec });
  while (!job.result) job = await call(`${origin}/v1/jobs/${job.id}?wait=120`);
  return job;
}

/** The server never sees the test file's targets. */
async function runArenaTask(origin, { name, target, task, metric }) {
  const datasetId = await upload(origin, join(options.arena, `${name}.train.csv.gz`));
  const job = await search(origin, { datasetId, target, task, metric, split: { test: 0 } });
  const route = `${origin}/v1/models/${job.result.model.name}/predict`;
  return { job, ...(await measureOnTestFile(route, join(options.arena, `${name}.test.csv.gz`), target, metric)) };
}

/** As in tasks.py, every fifth row is a test row. */
async function runPeersTask(origin, { file, target, task, metric, ignore, only }) {
  const data = await upload(origin, join(options.data, file));
  const part = async (test) => {
    const sql = `FROM data QUALIFY (row_number() OVER () % 5 = 0) = ${test}`;
    return (await call(`${origin}/v1/datasets/derive?wait=300`, { inputs: { data }, sql })).id;
  };
  const split = { testDatasetId: await part(true) };
  const job = await search(origin, {
    datasetId: await part(false),
    split,
    target,
    task,
    metric,
    ignore,
    features: only,
  });
  const value = job.result.metrics[metric];
  return { job, error: metric.startsWith('area') ? 1 - value : value };
}

const [arena, peers, released] = ['arena/errors.json', 'peers/accuracy.json', 'peers/released.json'].map(read);
const SUITES = {
  arena: {
    run: runArenaTask,
    rivals: {
      'AutoGluon, 60 s': (name) => Math.min(arena[name].autogluonMedium, arena[name].autogluonBest ?? Infinity),
      'AutoGluon, 4 h': (name) => arena[name].autogluon4h,
      '0.1.0': (name) => arena[name].released,
    },
  },
  peers: {
    run: runPeersTask,
    rivals: { 'tuned peer': (name) => peers[name].tuned, '0.1.0': (name) => released[name] },
  },
};

function summary(ratios) {
  const sorted = ratios.toSorted((a, b) => a - b);
  const { length } = sorted;
  const mean = Math.exp(sorted.reduce((sum, ratio) => sum + Math.log(ratio) / length, 0));
  const median = (sorted[(length - 1) >> 1] + sorted[length >> 1]) / 2;
  const [shownMean, shownMedian, worst] = [mean, median, sorted.at(-1)].map((ratio) => ratio.toFixed(3));
  const wins = sorted.filter((ratio) => ratio < 1).length;
  return `geometric mean ${shownMean}, median ${shownMedian}, worst ${worst}, lower on ${wins} of ${length}`;
}

await withServer(async ({ origin }) => {
  for (const [suite, { run, rivals }] of Object.entries(SUITES)) {
    const isChosen = ({ name }) => chosen.length === 0 || chosen.includes(suite) || chosen.includes(name);
    const tasks = read(`${suite}/tasks.json`).filter(isChosen);
    if (tasks.length === 0) continue;
    printHeader(
      'table',
      'error',
      ...Object.keys(rivals),
      'seconds',
      'trials',
      'members',
      'MB',
      'µs a row',
      '90% cover',
      'width',
    );
    const rows = [];
    for (const task of tasks) {
      const { job, error, coverage, width } = await run(origin, task);
      const { spec, serving } = job.result;
      rows.push(Object.values(rivals).map((errorOf) => error / errorOf(task.name)));
      printRow([
        task.name,
        Number(error.toPrecision(4)),
        ...rows.at(-1).map((ratio) => (ratio ? ratio.toFixed(3) : '')),
        secondsOf(job).toFixed(0),
        job.progress.totalTrials,
        spec.estimator.params.members.length,
        serving.megabytes,
        serving.rowMicroseconds,
        coverage?.toFixed(3),
        width?.toFixed(3),
      ]);
    }
    console.log();
    Object.keys(rivals).forEach((rival, at) => {
      const ratios = rows.map((row) => row[at]).filter(Boolean);
      if (ratios.length > 0) console.log(`Against ${rival}: ${summary(ratios)}.`);
    });
    console.log();
  }
});
