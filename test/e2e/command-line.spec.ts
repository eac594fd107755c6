import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, useServer } from '../support/server.js';
import { homes, toCsv } from '../support/tables.js';

const server = useServer({ ADMIN_API_KEY: 'the-admin-key-of-this-test' });
const rows = homes(200).map(({ area, age, dear }, id) => ({ id, area, age, dear }));

function fitserve(line, input = '') {
  const env = { FITSERVE_URL: server.origin, FITSERVE_KEY: server.key };
  return spawnSync(process.execPath, [join(ROOT, 'dist/main.js'), ...line.split(' ')], {
    cwd: server.folder,
    env,
    input,
    encoding: 'utf8',
  });
}

beforeAll(() => {
  writeFileSync(join(server.folder, 'homes.csv'), toCsv(rows));
  writeFileSync(
    join(server.folder, 'spec.json'),
    JSON.stringify({ candidates: [{ estimator: { type: 'GBTClassifier' }, grid: { maxDepth: [1, 2] } }] }),
  );
});

test('--version and --help', () => {
  expect(fitserve('--version').stdout).toBe(
    `${JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version}\n`,
  );
  expect(fitserve('--help').stdout).toMatch(/api[^]*worker[^]*migrate[^]*upload[^]*train[^]*predict[^]*score/);
});

test('upload takes several files as one dataset', () => {
  expect(fitserve('upload homes.csv homes.csv').stderr).toContain('400 rows, 4 columns');
});

test('upload prints an id that train takes, and train shows the leaderboard', () => {
  const uploaded = fitserve('upload homes.csv --option types=id:category');
  expect(uploaded.stderr).toMatch(/200 rows, 4 columns[^]*id +category/);
  const { status, stdout, stderr } = fitserve(
    `train ${uploaded.stdout.trim()} --target dear --model dear --ignore id --spec spec.json`,
  );
  expect([status, stdout]).toEqual([0, 'dear@1\n']);
  expect(stderr).toMatch(
    /rank +estimator +areaUnderROC.*\n +1 +GBTClassifier.*maxDepth \d\n +2 +GBT[^]*against a baseline of 0.5/,
  );
});

test('train fits one estimator on a file', () => {
  const { result } = JSON.parse(
    fitserve('train homes.csv -t area --estimator GBTRegressor --param maxDepth=2 --param lossType=absolute --json')
      .stdout,
  );
  expect(result.bestParams).toMatchObject({ maxDepth: 2, lossType: 'absolute' });
});

test('predict and score agree, from values, standard input and files', async () => {
  const labels = (await server.predict('dear', rows)).map(({ prediction }) => prediction);
  const firstCells = ({ stdout }) =>
    stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.split(',')[0]);
  expect(firstCells(fitserve('predict dear homes.csv'))).toEqual(['prediction', ...labels]);
  expect(firstCells(fitserve('predict dear', JSON.stringify({ rows })))).toEqual(['prediction', ...labels]);
  expect(JSON.parse(fitserve('predict dear -v area=149 -v age= --json').stdout).predictions[0].prediction).toBe('Yes');
  expect(fitserve('score dear homes.csv --keep id --prediction-column dear -o out.csv').stderr).toContain('accuracy');
  expect(readFileSync(join(server.folder, 'out.csv'), 'utf8')).toBe(toCsv(labels.map((dear, id) => ({ id, dear }))));
});

test('predict warns on standard error', () => {
  expect(fitserve('predict dear -v area=90000 -v age=3')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('out_of_range'),
  });
});

test.each([
  ['predict dear -v area=90000 -v age=3 --strict', 'far outside the training range'],
  ['upload nothing.csv', 'no file nothing.csv'],
  ['upload homes.csv --key wrong', 'valid key'],
  ['train homes.csv', '--target'],
  ['train homes.csv -t dera', 'Did you mean "dear"'],
  ['predict dear -v area=1', 'lacks the column "age"'],
  ['predict dear -v area', 'NAME=VALUE'],
])('%s fails with its cause', (line, mention) => {
  const { status, stdout, stderr } = fitserve(line);
  expect([status, stdout, stderr]).toEqual([1, '', expect.stringContaining(mention)]);
  expect(stderr).not.toContain('    at ');
});

test('so does a server that has stopped', async () => {
  await server.stop();
  expect(fitserve('upload homes.csv').stderr).toContain(`Cannot reach ${server.origin}`);
});
