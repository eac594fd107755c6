import { expectNoFaults, mutateBytes, mutateJson, pick, TIME_LIMIT_MS } from '../support/fuzzing.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer({ RUNNER_THREADS: '1' });
const rows = homes(60).map((home, at) => ({
  ...home,
  sold: `2021-03-${10 + (at % 19)}`,
  note: `a ${home.band} priced home near the park, number ${at}`,
}));
const FEATURES = [...HOME_FEATURES, 'sold', 'note'];
let datasetId;

beforeAll(async () => {
  ({ id: datasetId } = await server.upload(toCsv(rows)));
  await server.run({
    type: 'train',
    datasetId,
    target: 'dear',
    model: 'dear',
    features: FEATURES,
    estimator: { type: 'LogisticRegression' },
  });
  // An odd value can ask for hours of honest work, which this limit ends. The jobs above must not run into it.
  server.settings.MAX_JOB_SECONDS = '5';
  await server.restart();
});

const garbled = (random, json) =>
  random.next() < 0.2 ? mutateBytes(random, JSON.stringify(json)) : JSON.stringify(mutateJson(random, json));

test(
  'a job spec is refused, or its job ends without a fault of the server',
  async () => {
    const words = {
      columns: ['note'],
      stages: [
        { type: 'RegexTokenizer', params: { pattern: '\\W' } },
        { type: 'HashingTF', params: { numFeatures: 64 } },
      ],
    };
    const specs = [
      {
        type: 'train',
        target: 'dear',
        features: ['area', words],
        positiveClass: 'Yes',
        balance: 'weights',
        seed: 1,
        estimator: { type: 'LogisticRegression', params: { regParam: 0.1, threshold: 0.4, weightCol: 'area' } },
      },
      {
        type: 'train',
        target: 'price',
        derived: { day: 'dayofweek(sold)' },
        ignore: ['note'],
        targetTransform: 'log1p',
        errorRanges: [5, 50],
        split: { test: 0.3, orderBy: 'sold' },
        estimator: { type: 'GBTRegressor', params: { maxIter: 3, maxDepth: 2, stepSize: 0.3, regLambda: 1 } },
      },
      {
        type: 'tune',
        target: 'band',
        features: ['a*'],
        metric: 'logLoss',
        stages: [{ type: 'PCA', params: { k: 1 } }],
        candidates: [
          {
            estimator: { type: 'DecisionTreeClassifier' },
            grid: { maxDepth: { min: 1, max: 4, log: true }, 'PCA.k': [1, 2] },
          },
        ],
        search: { strategy: 'random', maxTrials: 2 },
        validation: { folds: 2 },
      },
      {
        type: 'score',
        model: 'dear@1',
        keep: ['area', 'd*'],
        predictionColumn: 'guess',
        probabilities: true,
        name: 'scored',
      },
    ];
    await expectNoFaults(async (random) => {
      const body = garbled(random, { ...pick(random, specs), datasetId });
      const answer = await server.request('POST', '/v1/jobs?wait=300', { body });
      const { status, error } = answer.body;
      const isSound =
        answer.status === 202
          ? status === 'succeeded' || (status === 'failed' && !/internal|runner/.test(error.code))
          : answer.status < 500;
      return !isSound && `${JSON.stringify(error ?? answer.body)} for ${body}`;
    });
  },
  TIME_LIMIT_MS,
);

test(
  'a prediction body is answered or refused',
  async () => {
    const few = rows.slice(0, 2);
    const inputs = FEATURES.map((name) => ({ name, datatype: 'BYTES', shape: [2], data: few.map((row) => row[name]) }));
    const binary = JSON.stringify({
      inputs: inputs.with(0, { name: 'area', datatype: 'FP64', shape: [2], parameters: { binary_data_size: 16 } }),
    });
    const requests = [
      (random) => ['/v1/models/dear/predict', garbled(random, { rows: few })],
      (random) => ['/v1/models/dear/predict?format=csv', mutateBytes(random, toCsv(few))],
      (random) => [
        '/v1/models/dear/invocations',
        garbled(random, { dataframe_split: { columns: Object.keys(few[0]), data: few.map(Object.values) } }),
      ],
      (random) => [
        '/v1/models/dear/invocations',
        garbled(random, { inputs: Object.fromEntries(inputs.map(({ name, data }) => [name, data])) }),
      ],
      (random) => ['/v2/models/dear/infer', garbled(random, { id: 'a', inputs, outputs: [{ name: 'prediction' }] })],
      (random) => {
        const json = garbled(random, JSON.parse(binary)) ?? '';
        return [
          '/v2/models/dear/infer',
          Buffer.concat([Buffer.from(json), Buffer.alloc(16, random.integer(256))]),
          { 'inference-header-content-length': Buffer.byteLength(json) },
        ];
      },
    ];
    await expectNoFaults(async (random) => {
      const [path, body, headers] = pick(random, requests)(random);
      const { status } = await server.request('POST', path, { body, headers });
      return status >= 500 && `${status} from ${path} for ${body}: ${server.logs().at(-1)?.err?.message}`;
    });
  },
  TIME_LIMIT_MS,
);
