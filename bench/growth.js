// How time and memory grow with rows, threads and models, and what a caller feels meanwhile. It needs what speed.js needs.
// Usage: npm run bench:growth -- [small rows large budget threads busy cancel scoring models]
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { percentile, post, steadyLoad } from './load.js';
import { residentOf, runnersOf, withRunnerPeak } from './memory.js';
import { call, printHeader, printRow, withServer } from './server.js';
import { derive, JOBS, median, timed, timedJob, upload, workloadFile } from './workloads.js';

const fit = (type, params) => ({ ...JOBS.gbt, estimator: { type, params } });
const FAMILIES = {
  GBT: JOBS.gbt,
  forest: JOBS.forest,
  'extra trees': fit('ExtraTreesClassifier', { numTrees: 50, maxDepth: 10 }),
  'decision tree': fit('DecisionTreeClassifier', { maxDepth: 10 }),
  logistic: JOBS.logistic,
  'linear regression': fit('LinearRegression'),
  GLM: fit('GeneralizedLinearRegression', { family: 'binomial' }),
  LinearSVC: fit('LinearSVC'),
  'naive Bayes': fit('NaiveBayes'),
  perceptron: fit('MultilayerPerceptronClassifier', { hiddenLayers: [16], maxIter: 20 }),
};

const dense = async (origin) => upload(origin, await workloadFile('dense'));
const firstRows = (origin, data, count) => derive(origin, data, `FROM data LIMIT ${count}`);
const repeated = (origin, data, times) => derive(origin, data, Array(times).fill('FROM data').join(' UNION ALL '));
const requestFor = async (origin, data, limit = 1) => ({
  rows: (await call(`${origin}/v1/datasets/${data}/rows?limit=${limit}`)).items,
});

async function jobAndFitSeconds(origin, spec) {
  const { value: job, seconds } = await timedJob(origin, spec);
  return { job: seconds, fit: (await call(`${origin}/v1/runs/${job.result.runId}`)).timings.fitSeconds };
}

const startSearch = (origin, datasetId) =>
  call(`${origin}/v1/jobs`, {
    type: 'tune',
    datasetId,
    target: 'label',
    candidates: [{ estimator: JOBS.gbt.estimator, grid: { seed: [...Array(50).keys()] } }],
  });

const MEASURES = {
  small: () =>
    withServer(async ({ origin }) => {
      const data = await dense(origin);
      const times = [];
      for (let round = 0; round < 11; round++) {
        const datasetId = await firstRows(origin, data, 1000);
        const request = await requestFor(origin, datasetId);
        const { seconds } = await timed(() =>
          timedJob(origin, { ...fit('GBTClassifier'), datasetId, model: 'small' }).then(() =>
            call(`${origin}/v1/models/small/predict`, request),
          ),
        );
        times.push(seconds);
      }
      printRow([
        'GBT on 1,000 rows, from submit to served',
        `${median(times).toFixed(2)} s (the first job: ${times[0].toFixed(2)} s)`,
      ]);
    }),

  rows: () =>
    withServer(async ({ origin }) => {
      const all = await dense(origin);
      const tenth = await firstRows(origin, all, 100_000);
      for (const [family, spec] of Object.entries(FAMILIES)) {
        const [large, small] = [
          await timedJob(origin, { ...spec, datasetId: all }),
          await timedJob(origin, { ...spec, datasetId: tenth }),
        ].map(({ seconds }) => seconds);
        printRow([
          `${family}, 100,000 and 1M rows`,
          `${small.toFixed(2)} s and ${large.toFixed(2)} s: ${(large / small).toFixed(1)}×`,
        ]);
      }
    }),

  large: () =>
    withServer(async ({ origin, pid }) => {
      const datasetId = await repeated(origin, await dense(origin), 10);
      const { seconds, megabytes } = await withRunnerPeak(pid, () => timedJob(origin, { ...JOBS.gbt, datasetId }));
      printRow(['GBT on 10M × 28', `${seconds.toFixed(0)} s, ${megabytes} MB`]);
    }),

  budget: () =>
    withServer(async ({ origin, pid }) => {
      const datasetId = await repeated(origin, await dense(origin), 30);
      const search = () => timedJob(origin, { type: 'tune', datasetId, target: 'label' });
      const { seconds, megabytes, value } = await withRunnerPeak(pid, search);
      const area = value.result.metrics.areaUnderROC.toFixed(4);
      printRow([
        'An automatic search of 60 s on 30M × 28',
        `${seconds.toFixed(0)} s, ${megabytes} MB, ROC area ${area}`,
      ]);
    }),

  async threads() {
    const names = ['gbt', 'forest'];
    const secondsOn = (RUNNER_THREADS) =>
      withServer(
        async ({ origin }) => {
          // The runner is warmed on one copy, and each timed job then reads a copy that it does not have in memory.
          const copies = [await dense(origin), await dense(origin)];
          await timedJob(origin, { ...fit('GBTClassifier', { maxIter: 3 }), datasetId: copies[1] });
          const seconds = [];
          for (const [at, name] of names.entries())
            seconds.push(await jobAndFitSeconds(origin, { ...JOBS[name], datasetId: copies[at] }));
          return seconds;
        },
        { RUNNER_THREADS },
      );
    const [one, two] = [await secondsOn('1'), await secondsOn('2')];
    for (const [at, name] of names.entries()) {
      const gains = ['job', 'fit'].map(
        (part) =>
          `${part} ${one[at][part].toFixed(1)} s and ${two[at][part].toFixed(1)} s: ${(one[at][part] / two[at][part]).toFixed(2)}×`,
      );
      printRow([`${name} on one and two threads`, gains.join('; ')]);
    }
  },

  busy: () =>
    withServer(async ({ origin }) => {
      const data = await dense(origin);
      await timedJob(origin, { ...JOBS.gbt, datasetId: await firstRows(origin, data, 50_000), model: 'served' });
      const [url, request, batch] = [
        `${origin}/v1/models/served/predict`,
        await requestFor(origin, data),
        await requestFor(origin, data, 1000),
      ];
      const report = async (during) =>
        printRow([
          `p99 at 200 predictions a second, ${during}`,
          `${percentile(await steadyLoad(url, request, 20), 0.99).toFixed(1)} ms`,
        ]);
      await steadyLoad(url, request, 2);
      const large = Buffer.from(JSON.stringify({ rows: Array(10).fill(batch.rows).flat() }));
      let isSending = true;
      const sending = (async () => {
        while (isSending) await post(url, large);
      })();
      await report('beside batches of 10,000 rows');
      isSending = false;
      await sending;
      await startSearch(origin, data);
      await report('while a search uses every core');
    }),

  cancel: () =>
    withServer(async ({ origin, pid }) => {
      const { id } = await startSearch(origin, await dense(origin));
      await sleep(4000);
      const ticksOf = (runner) => Number(readFileSync(`/proc/${runner}/stat`, 'utf8').split(' ')[13]);
      const before = new Map(runnersOf(pid).map((runner) => [runner, ticksOf(runner)]));
      await sleep(500);
      const [busy] = [...before].find(([runner, ticks]) => ticksOf(runner) > ticks + 10);
      const { seconds } = await timed(async () => {
        await call(`${origin}/v1/jobs/${id}/cancel`, {});
        while (runnersOf(pid).includes(busy)) await sleep(2);
      });
      printRow(['From cancelling a search to the end of its runner', `${seconds.toFixed(2)} s`]);
    }),

  scoring: () =>
    withServer(async ({ origin, pid }) => {
      const data = await dense(origin);
      await timedJob(origin, { ...JOBS.gbt, datasetId: await firstRows(origin, data, 50_000), model: 'served' });
      const spec = {
        type: 'score',
        model: 'served',
        datasetId: await repeated(origin, data, 5),
        keep: ['v0'],
        probabilities: true,
      };
      const { seconds, megabytes } = await withRunnerPeak(pid, () => timedJob(origin, spec));
      printRow([
        'Scoring 5M × 28 with GBT, with metrics',
        `${seconds.toFixed(0)} s, ${megabytes} MB in a runner, ${Math.round(residentOf(pid))} MB in the server`,
      ]);
    }),

  models: () =>
    withServer(
      async ({ origin, pid }) => {
        const datasetId = await firstRows(origin, await dense(origin), 1000);
        const request = await requestFor(origin, datasetId);
        for (let seed = 1; seed <= 200; seed++)
          await timedJob(origin, {
            ...fit('RandomForestClassifier', { numTrees: 40, maxDepth: 12 }),
            datasetId,
            seed,
            model: 'many',
          });
        const sizes = [];
        for (let cycle = 1; cycle <= 20; cycle++) {
          for (let version = 1; version <= 200; version++)
            await call(`${origin}/v1/models/many@${version}/predict`, request);
          if (cycle === 1 || cycle % 5 === 0) sizes.push(Math.round(residentOf(pid)));
        }
        printRow([
          'The server after 1, 5, 10, 15 and 20 cycles through 200 models, with a 16 MB cache',
          `${sizes.join(', ')} MB`,
        ]);
      },
      { MODEL_CACHE_MB: '16' },
    ),
};

printHeader('measure', 'result');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MEASURES)) await MEASURES[name]();
