import type { Answers } from '../../../../compute/ml/runtime/packed-rows.js';
import type { Label } from '../../../../compute/ml/data/task.js';
import { isCsv, isObject, parseRowsJson } from '../../http/json-body.js';
import { csvText } from '../../../../compute/tables/download/csv-text.js';
import { probabilityColumn } from '../../../../compute/tables/batch-prediction/plan.js';
import { describeFlag, type Flag } from '../../../../compute/tables/values/input-flags.js';
import { JSON_TYPE, type ModelFacts } from './call.js';
import { invalidBody, type Protocol } from './request-reader.js';
import { taskOf, type Contract } from '../../../../compute/ml/onnx/contract.js';

function rowsOf(body: unknown): unknown[] {
  if (isObject(body) && Array.isArray(body.rows)) return body.rows;
  throw invalidBody('Send {"rows": [{"column": value, …}]}, or CSV with a header row.');
}

/** Returns the classes that get a probability in the answer. */
function classesOf(contract: Contract): readonly Label[] {
  const task = taskOf(contract);
  return task.kind === 'classification' ? task.classes : [];
}

/** The JSON is written as text, since building an object for each row to serialise it takes several times as long. */
function* toJson(
  { name, version, contract }: ModelFacts,
  { predictions, probabilities }: Answers,
  flags: readonly Flag[],
): Generator<string> {
  const keys = classesOf(contract).map((label) => JSON.stringify(String(label)));
  yield `{"model":{"name":"${name}","version":${version}},"predictions":[`;
  for (let row = 0; row < predictions.length; row++) {
    const byClass = probabilities && keys.map((key, at) => `${key}:${probabilities[row * keys.length + at]}`).join();
    yield `${row > 0 ? ',' : ''}{"prediction":${JSON.stringify(predictions[row])}${byClass ? `,"probabilities":{${byClass}}` : ''}}`;
  }
  for (const [at, flag] of flags.entries()) {
    const { code, column, rows } = flag;
    yield (at > 0 ? ',' : '],"warnings":[') + JSON.stringify({ code, column, rows, message: describeFlag(flag) });
  }
  yield ']}';
}

function* toCsv({ contract }: ModelFacts, { predictions, probabilities }: Answers, isRaw?: boolean): Generator<string> {
  const classes = classesOf(contract);
  const cell = (value: Label): Label => (typeof value === 'string' ? csvText(value, isRaw) : value);
  const line = (cells: Label[]): string => `${cells.map(cell).join()}\n`;
  yield line(['prediction', ...classes.map(probabilityColumn)]);
  for (const [row, prediction] of predictions.entries())
    yield line([prediction, ...(probabilities?.subarray(row * classes.length, (row + 1) * classes.length) ?? [])]);
}

export const readPredict: Protocol = ({ body, contentType, wantsCsv, isRaw }, reader) => {
  const rows = isCsv(body, contentType) ? reader.csv(body) : reader.objects(rowsOf(parseRowsJson(body)));
  return {
    rows,
    write: (answers) =>
      wantsCsv
        ? { type: 'text/csv; charset=utf-8', texts: toCsv(reader.facts, answers, isRaw) }
        : { type: JSON_TYPE, texts: toJson(reader.facts, answers, rows.flags) },
  };
};
