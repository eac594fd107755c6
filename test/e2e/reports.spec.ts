import { execFileSync } from 'node:child_process';
import { expectProblem } from '../support/client.js';
import { useServer } from '../support/server.js';
import { HOME_FEATURES, homes, toCsv } from '../support/tables.js';

const server = useServer();
const headingsOf = (page) => [...page.matchAll(/<h2>(.*?)<\/h2>/g)].map(([, heading]) => heading);
const textOf = (markup) => markup.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
let datasetId;

async function reportAt(path) {
  const { status, headers, body } = await server.get(`/v1/${path}`);
  expect([status, headers.get('content-type'), headers.get('content-security-policy')]).toEqual([
    200,
    'text/html; charset=utf-8',
    expect.stringContaining("default-src 'none'"),
  ]);
  expect(String(body)).not.toMatch(/<script|<img|<link|href=|src=|NaN|undefined/);
  return String(body);
}

beforeAll(async () => {
  const rows = homes(300).map((home, at) => ({
    ...home,
    district: home.district && `${home.district}'s`,
    sold: `2021-03-${10 + (at % 19)}`,
  }));
  ({ id: datasetId } = await server.upload(toCsv(rows)));
});

test("a dataset's report has its columns, gaps, classes, distributions and correlations", async () => {
  const page = await reportAt(`datasets/${datasetId}/report?by=band`);
  expect(headingsOf(page)).toEqual([
    'Columns',
    'Missing values',
    'Class balance of band',
    'Box plots by band',
    'Histograms',
    'Frequent values',
    'Correlations',
  ]);
  // Gaps, the balance, 3 box plots, 4 histograms, 4 lists of values and the heat map.
  expect(page.match(/<svg/g)).toHaveLength(14);
  expectProblem(await server.get(`/v1/datasets/${datasetId}/report?by=bnad`), 422, 'unknown_column', '"band"');
});

test("a search's report gives its verdict, and a curl line that works", async () => {
  const candidates = [
    { estimator: { type: 'RandomForestClassifier' }, grid: { maxDepth: [1, 6], impurity: ['gini', 'entropy'] } },
  ];
  const { id } = await server.run({
    type: 'tune',
    datasetId,
    target: 'dear',
    features: HOME_FEATURES,
    candidates,
    model: 'dear',
  });
  const page = await reportAt(`jobs/${id}/report`);
  expect(page).toMatch(
    /RandomForestClassifier beats always answering the most frequent class for “dear”: its areaUnderROC is [\d.]+ against 0.5, on 60 test rows/,
  );
  expect(headingsOf(page)).toEqual([
    'Model',
    'Confusion matrix',
    'Curves',
    'Importances',
    'Leaderboard',
    'Score by parameter',
    'Call the model',
  ]);
  const answer = execFileSync('sh', ['-c', textOf(/<pre>([^]*)<\/pre>/.exec(page)[1])], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  expect(JSON.parse(answer).model).toEqual({ name: 'dear', version: 1 });
  expect(headingsOf(await reportAt(`datasets/${datasetId}/report`))).toContain('Class balance of dear');
});

test('the report of a regression that has learned nothing says so, also once its model is deleted', async () => {
  const estimator = { type: 'LinearRegression', params: { regParam: 1e6, elasticNetParam: 1 } };
  const { id } = await server.run({
    type: 'train',
    datasetId,
    target: 'price',
    features: HOME_FEATURES,
    estimator,
    model: 'flat',
  });
  await server.request('DELETE', '/v1/models/flat');
  const page = await reportAt(`jobs/${id}/report`);
  expect(page).toContain('LinearRegression is no better than always answering the mean for “price”');
  expect(headingsOf(page)).toEqual(['Model', 'Residuals', 'Absolute errors']);
});

test('names that are markup, or special in JavaScript, stay text', async () => {
  const labels = ['<img src=x>', '__proto__', 'constructor'];
  const lines = Array.from({ length: 60 }, (_, at) => `${at % 20},${at % 7},${labels[Math.floor((at % 20) / 7)]}`);
  const dataset = await server.upload(['</svg><script>,a.b[0],toString', ...lines].join('\n'), 'name=<script>');
  const job = await server.run({
    type: 'train',
    datasetId: dataset.id,
    target: 'toString',
    estimator: { type: 'DecisionTreeClassifier' },
  });
  for (const path of [`datasets/${dataset.id}/report`, `jobs/${job.id}/report`]) {
    const page = String((await server.get(`/v1/${path}`)).body);
    expect(page).not.toMatch(/<script|<img/);
    for (const text of ['>&lt;img src=x&gt;</text>', '>__proto__</text>', '>constructor</text>'])
      expect(page).toContain(text);
  }
});

test('a single row, no row and a job without a model each get a sound answer', async () => {
  const one = await server.upload('a,b,c\n1,x,\n');
  const { body: none } = await server.post(`/v1/datasets/${one.id}/clean?wait=60`, { where: 'a > 1' });
  for (const { id } of [one, none]) expect(headingsOf(await reportAt(`datasets/${id}/report`))).toContain('Columns');
  expectProblem(await server.get(`/v1/jobs/${one.jobId}/report`), 409, 'no_report', 'ingest');
});
