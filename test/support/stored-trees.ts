import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checksumOf } from '../../src/compute/ml/onnx/checksum.js';

export const STORED_TREES_FOLDER = join(__dirname, '../fixtures/trees-0.1.0');

const read = (...path) => readFileSync(join(STORED_TREES_FOLDER, ...path));
const { rows: questions, models } = JSON.parse(read('recorded.json').toString());
const files = readdirSync(join(STORED_TREES_FOLDER, 'objects/models')).map((name) => read('objects/models', name));

/** A later runtime may round differently. */
export const roughly = (answer) =>
  JSON.parse(JSON.stringify(answer), (_, value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value));

const cellsOf = (columns, missing) => questions.flatMap((row) => columns.map(({ name }) => row[name] ?? missing));

function answersOf({ predictions }) {
  const probabilities = predictions.flatMap((row) => Object.values(row.probabilities ?? {}));
  return {
    predictions: predictions.map(({ prediction }) => prediction),
    ...(probabilities.length > 0 && { probabilities }),
  };
}

/** Each version of the fixture with its stored file. `rows` and `answers` are `questions` and `predictions` as a file has them. */
export const STORED_TREES = models.map((model) => ({
  ...model,
  questions,
  file: files.find((file) => checksumOf(file) === model.checksum),
  rows: {
    rowCount: questions.length,
    numbers: Float64Array.from(cellsOf(model.signature.numbers, NaN)),
    strings: cellsOf(model.signature.strings, ''),
  },
  answers: answersOf(model),
}));
