// One 40-trial grid on one and then on two one-thread workers, over PostgreSQL, Redis and S3.
// Usage: npm run bench:scaling -- [ROWS]
import { isDeepStrictEqual } from 'node:util';
import { Random } from '../dist/compute/ml/data/random.js';
import { call, printHeader, printRow, secondsOf, startProcess } from './server.js';

const { TEST_DATABASE_URL, TEST_REDIS_URL, TEST_S3_ENDPOINT, TEST_S3_KEY } = process.env;
const ROWS = Number(process.argv[2] ?? 200_000);
const settings = {
  DATABASE_URL: TEST_DATABASE_URL,
  REDIS_URL: TEST_REDIS_URL,
  S3_ENDPOINT: TEST_S3_ENDPOINT,
  S3_ACCESS_KEY: TEST_S3_KEY,
  S3_SECRET_KEY: TEST_S3_KEY,
  RUNNER_THREADS: '1',
};

function syntheticCsv(rowCount, width) {
  const random = new Random(1);
  const lines = Array.from({ length: rowCount }, () => {
    const x = Array.from({ length: width }, () => random.normal());
    return [
      ...x.map((value) => value.toFixed(4)),
      Number(x[0] * x[1] + Math.sin(2 * x[2]) + x[3] + random.normal() > 0),
    ].join();
  });
  return [[...Array.from({ length: width }, (_, at) => `x${at}`), 'label'].join(), ...lines].join('\n');
}

const processes = [await startProcess(['api'], settings), await startProcess(['worker'], settings)];
try {
  const [{ origin }] = processes;
  const { id: datasetId } = await call(`${origin}/v1/datasets?wait=300`, new Blob([syntheticCsv(ROWS, 20)]));
  const grid = { maxDepth: [3, 4, 5, 6, 7], stepSize: [0.05, 0.1, 0.2, 0.3], subsamplingRate: [0.7, 1] };
  const spec = {
    type: 'tune',
    datasetId,
    target: 'label',
    candidates: [{ estimator: { type: 'GBTClassifier', params: { maxIter: 100 } }, grid }],
  };
  const search = () => call(`${origin}/v1/jobs?wait=300`, spec);
  // A few trials first, so that each worker has the dataset and has compiled its code.
  const warmUp = () => call(`${origin}/v1/jobs?wait=300`, { ...spec, search: { maxTrials: 4 } });
  const one = await warmUp().then(search);
  processes.push(await startProcess(['worker'], settings));
  const two = await warmUp().then(search);

  printHeader('workers', 'seconds', 'test ROC area');
  [one, two].forEach((job, at) => printRow([at + 1, secondsOf(job).toFixed(1), job.result.metrics.areaUnderROC]));
  const isSame = ['bestParams', 'metrics', 'validationMetrics'].every((field) =>
    isDeepStrictEqual(one.result[field], two.result[field]),
  );
  console.log(`\nSpeed-up: ${(secondsOf(one) / secondsOf(two)).toFixed(2)}. Same winner and metrics: ${isSame}.`);
} finally {
  await Promise.all(processes.map(({ stop }) => stop()));
}
