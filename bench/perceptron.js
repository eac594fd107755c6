// The time to fit perceptrons of several sizes. To compare two releases, run the same file in a build of each.
// Usage: npm run bench:perceptron
import { call, printHeader, printRow, withServer } from './server.js';

const [ROWS, COLUMNS, ROUNDS] = [40_000, 28, 3];
const adam = (hiddenLayers, blockSize) => ({ solver: 'adam', activation: 'relu', hiddenLayers, blockSize, maxIter: 5 });
const NETWORKS = {
  'The default: 32 units, 100 iterations of L-BFGS': {},
  '128 and 128, 20 iterations of L-BFGS': { hiddenLayers: [128, 128], maxIter: 20 },
  '32, 5 passes of Adam in batches of 128': adam([32], 128),
  '128 and 128, the same': adam([128, 128], 128),
  '256, 256 and 256, the same': adam([256, 256, 256], 128),
  '256, 256 and 256, in batches of 512': adam([256, 256, 256], 512),
};

function table() {
  const rowOf = (row) => {
    const cells = Array.from({ length: COLUMNS }, (_, column) => Math.sin(row * Math.sqrt(column + 2)));
    return [...cells.map((cell) => cell.toFixed(4)), cells[0] * cells[1] + cells[2] > cells[3] ** 2].join();
  };
  const header = [...Array.from({ length: COLUMNS }, (_, column) => `v${column}`), 'label'].join();
  return new Blob([[header, ...Array.from({ length: ROWS }, (_, row) => rowOf(row))].join('\n')]);
}

await withServer(async ({ origin }) => {
  const { id: datasetId } = await call(`${origin}/v1/datasets?wait=300`, table());
  printHeader('network', 'seconds to fit');
  for (const [name, params] of Object.entries(NETWORKS)) {
    const estimator = { type: 'MultilayerPerceptronClassifier', params: { ...params, tol: 0 } };
    const seconds = [];
    while (seconds.length < ROUNDS) {
      const job = await call(`${origin}/v1/jobs?wait=280`, { type: 'train', datasetId, target: 'label', estimator });
      const run = await call(`${origin}/v1/runs/${job.result.runId}`);
      seconds.push(run.timings.fitSeconds);
    }
    printRow([name, seconds.sort((a, b) => a - b)[ROUNDS >> 1].toFixed(2)]);
  }
});
