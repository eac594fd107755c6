// Predicts a test file over HTTP and computes the error outside the server, as bench/arena/arena.py does for the peers.
import { DuckDBInstance } from '@duckdb/node-api';
import { call } from './server.js';

const ROWS_PER_REQUEST = 2000;
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

async function readCells(path) {
  const connection = await (await DuckDBInstance.create()).connect();
  const reader = await connection.runAndReadAll('FROM read_csv($1, header = true, all_varchar = true)', [path]);
  return reader.getRowObjectsJson();
}

/** The share of pairs in which a negative row outranks a positive one. Ties count half. */
function misrankedShare(truth, answers) {
  const positive = truth[0];
  const scoresOf = (isPositive) =>
    answers
      .filter((_, row) => (truth[row] === positive) === isPositive)
      .map(({ probabilities }) => probabilities[positive]);
  const negatives = scoresOf(false);
  return meanOf(scoresOf(true).map((own) => meanOf(negatives.map((other) => (1 + Math.sign(other - own)) / 2))));
}

const ERRORS = {
  areaUnderROC: misrankedShare,
  logLoss: (truth, answers) =>
    meanOf(answers.map(({ probabilities }, row) => -Math.log(Math.max(probabilities[truth[row]] ?? 0, 1e-15)))),
  rmse: (truth, answers) => Math.sqrt(meanOf(answers.map(({ prediction }, row) => (prediction - truth[row]) ** 2))),
};

/** The share of rows inside their intervals, and the mean width against the one width that would cover as many of them. */
function intervalFigures(truth, answers) {
  const covered = answers.filter(
    ({ interval }, row) => interval.lower <= truth[row] && truth[row] <= interval.upper,
  ).length;
  const errors = answers.map(({ prediction }, row) => Math.abs(prediction - truth[row])).sort((a, b) => a - b);
  const width = meanOf(answers.map(({ interval }) => interval.upper - interval.lower));
  return { coverage: covered / answers.length, width: width / (2 * errors[covered - 1]) };
}

export async function measureOnTestFile(route, path, target, metric) {
  const query = metric === 'rmse' ? '?interval=0.9' : '';
  const cells = await readCells(path);
  const answers = [];
  for (let start = 0; start < cells.length; start += ROWS_PER_REQUEST) {
    const rows = cells.slice(start, start + ROWS_PER_REQUEST).map((row) => ({ ...row, [target]: undefined }));
    answers.push(...(await call(route + query, { rows })).predictions);
  }
  const truth = cells.map((row) => row[target]);
  return { error: ERRORS[metric](truth, answers), ...(query && intervalFigures(truth, answers)) };
}
