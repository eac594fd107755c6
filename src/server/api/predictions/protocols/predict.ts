import type { AskedAnswers } from '../../../../compute/ml/runtime/answer-options.js';
import type { Label } from '../../../../compute/ml/data/task.js';
import { csvText } from '../../../../compute/tables/download/csv-text.js';
import { BOUND_COLUMNS, probabilityColumn } from '../../../../compute/tables/batch-prediction/plan.js';
import { describeFlag } from '../../../../compute/tables/values/input-flags.js';
import { JSON_TYPE, type ModelFacts } from './call.js';
import { readBody } from './predict-body.js';
import type { BodyRows, Protocol } from './request-reader.js';
import { taskOf, type Contract } from '../../../../compute/ml/onnx/contract.js';

/** Returns the classes that get a probability in the answer. */
function classesOf(contract: Contract): readonly Label[] {
  const task = taskOf(contract);
  return task.kind === 'classification' ? task.classes : [];
}

/** The JSON is written as text, since building an object for each row to serialise it takes several times as long. */
function* toJson(
  { name, version, contract }: ModelFacts,
  { predictions, probabilities, interval }: AskedAnswers,
  { flags, warnings = [] }: BodyRows,
): Generator<string> {
  const keys = classesOf(contract).map((label) => JSON.stringify(String(label)));
  yield `{"model":{"name":"${name}","version":${version}},"predictions":[`;
  for (let row = 0; row < predictions.length; row++) {
    const byClass = probabilities && keys.map((key, at) => `${key}:${probabilities[row * keys.length + at]}`).join();
    const range = interval && {
      level: interval.level,
      lower: interval.bounds[2 * row],
      upper: interval.bounds[2 * row + 1],
    };
    const more = byClass ? `,"probabilities":{${byClass}}` : range ? `,"interval":${JSON.stringify(range)}` : '';
    yield `${row > 0 ? ',' : ''}{"prediction":${JSON.stringify(predictions[row])}${more}}`;
  }
  for (const [at, entry] of [...warnings, ...flags].entries()) {
    const { code } = entry;
    const warning =
      'message' in entry
        ? { code, column: '', rows: [], message: entry.message }
        : { code, column: entry.column, rows: entry.rows, message: describeFlag(entry) };
    yield (at > 0 ? ',' : '],"warnings":[') + JSON.stringify(warning);
  }
  yield ']}';
}

function* toCsv(
  { contract }: ModelFacts,
  { predictions, probabilities, interval }: AskedAnswers,
  isRaw?: boolean,
): Generator<string> {
  const classes = classesOf(contract);
  const cell = (value: Label): Label => (typeof value === 'string' ? csvText(value, isRaw) : value);
  const line = (cells: Label[]): string => `${cells.map(cell).join()}\n`;
  const [names, values] = interval ? [BOUND_COLUMNS, interval.bounds] : [classes.map(probabilityColumn), probabilities];
  yield line(['prediction', ...names]);
  for (const [row, prediction] of predictions.entries())
    yield line([prediction, ...(values?.subarray(row * names.length, (row + 1) * names.length) ?? [])]);
}

export const readPredict: Protocol = (call, reader) => {
  const { wantsCsv, isRaw } = call;
  const rows = readBody(call, reader);
  if (!rows) return undefined;
  return {
    rows,
    write: (answers) =>
      wantsCsv
        ? { type: 'text/csv; charset=utf-8', texts: toCsv(reader.facts, answers, isRaw) }
        : { type: JSON_TYPE, texts: toJson(reader.facts, answers, rows) },
  };
};
