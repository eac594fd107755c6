import type { CheckedRows } from '../../../../compute/tables/values/row-packer.js';
import { isCsv, isObject, parseRowsJson } from '../../http/json-body.js';
import { JSON_TYPE } from './call.js';
import { invalidBody, type Protocol, type RequestReader } from './request-reader.js';

const FORMS = ['dataframe_records', 'dataframe_split', 'instances', 'inputs'];

function readSplit(split: unknown, reader: RequestReader): CheckedRows {
  if (isObject(split) && Array.isArray(split.data)) {
    const { columns = reader.facts.reading.names, data } = split;
    if (Array.isArray(columns) && columns.every((name) => typeof name === 'string'))
      return reader.arrays(data, columns);
  }
  throw invalidBody('dataframe_split: send {"columns": ["name", …], "data": [[value, …], …]}.');
}

function readJson(body: unknown, reader: RequestReader): CheckedRows {
  const forms = isObject(body) ? FORMS.filter((form) => Object.hasOwn(body, form)) : [];
  if (!isObject(body) || forms.length !== 1)
    throw invalidBody(`Send CSV, or JSON with exactly one of ${FORMS.join(', ')}.`);
  const [form] = forms;
  const given = body[form];
  if (form === 'dataframe_split') return readSplit(given, reader);
  if (Array.isArray(given))
    return Array.isArray(given[0]) ? reader.arrays(given, reader.facts.reading.names) : reader.objects(given);
  if (form !== 'inputs' || !isObject(given)) throw invalidBody(`${form}: send a list of rows.`);
  const columns = Object.values(given);
  return reader.columns(Object.keys(given), (at) => [columns[at]].flat());
}

/**
 * Reads MLflow's scoring protocol. Rows without column names list the model's columns in the order of the training
 * file.
 */
export const readMlflow: Protocol = (call, reader) => {
  const { body, contentType } = call;
  const { name, version } = reader.facts;
  return {
    rows: (isCsv(body, contentType) ? reader.csv(call) : undefined) ?? readJson(parseRowsJson(body), reader),
    write: ({ predictions }) => ({
      type: JSON_TYPE,
      texts: [JSON.stringify({ predictions, model: { name, version } })],
    }),
  };
};
