import { randomUUID } from 'node:crypto';
import type { ColumnType } from '../../../../compute/ml/data/frame.js';
import type { CheckedRows } from '../../../../compute/tables/values/row-packer.js';
import { taskOf } from '../../../../compute/ml/onnx/contract.js';
import type { Label, Task } from '../../../../compute/ml/data/task.js';
import { quote } from '../../../../shared/messages.js';
import { suggest } from '../../../../shared/spelling.js';
import { parseRowsJson } from '../../http/json-body.js';
import { parseRequest } from '../../http/validation.js';
import { JSON_TYPE, type ModelFacts } from './call.js';
import { readBinaryTensor } from './binary-tensor.js';
import {
  inferRequestSchema,
  type InferInput,
  type InferResponse,
  type ModelMetadata,
  type TensorDescription,
} from './open-inference.dto.js';
import { checkRowCount, invalidBody, type Protocol, type RequestReader } from './request-reader.js';

const ANY_LENGTH = -1;
const VALUES_PER_TEXT = 1000;
const DATATYPES: Record<ColumnType, string> = {
  integer: 'INT64',
  number: 'FP64',
  boolean: 'BOOL',
  category: 'BYTES',
  text: 'BYTES',
  date: 'BYTES',
  timestamp: 'BYTES',
};

function outputsOf(task: Task, rowCount: number): TensorDescription[] {
  const prediction = (datatype: string): TensorDescription => ({ name: 'prediction', datatype, shape: [rowCount] });
  if (task.kind === 'regression') return [prediction('FP64')];
  const { classes } = task;
  const kind = typeof classes[0];
  const datatype =
    kind === 'string' ? 'BYTES' : kind === 'boolean' ? 'BOOL' : classes.every(Number.isInteger) ? 'INT64' : 'FP64';
  return [prediction(datatype), { name: 'probabilities', datatype: 'FP64', shape: [rowCount, classes.length] }];
}

export function metadataOf({ name, contract, reading }: ModelFacts, versions: readonly number[]): ModelMetadata {
  const task = taskOf(contract);
  const datatypes = new Map(
    [...contract.signature.numbers, ...contract.signature.strings].map((input) => [input.name, DATATYPES[input.type]]),
  );
  return {
    name,
    versions: versions.map(String),
    platform: 'onnx_onnxv1',
    inputs: reading.names.map((column) => ({
      name: column,
      datatype: datatypes.get(column) ?? 'BYTES',
      shape: [ANY_LENGTH],
    })),
    outputs: outputsOf(task, ANY_LENGTH),
    parameters: { classes: task.kind === 'classification' ? JSON.stringify(task.classes) : undefined },
  };
}

/** `binary` holds the data of those inputs that give its size, in their order. */
function readInputs(inputs: readonly InferInput[], binary: Buffer, reader: RequestReader): CheckedRows {
  let end = 0;
  const parts = inputs.map(({ parameters }) => binary.subarray(end, (end += parameters?.binary_data_size ?? 0)));
  if (end !== binary.length)
    throw invalidBody(`The inputs' binary_data_size add up to ${end} bytes, but ${binary.length} follow the JSON.`);
  const valuesOf = (at: number): unknown[] => {
    const { name, datatype, shape, data } = inputs[at];
    const [rowCount = 1, ...others] = shape;
    checkRowCount(rowCount);
    if (others.some((length) => length !== 1))
      throw invalidBody(
        `The input ${quote(name)} has the shape ${quote(shape)}. Send each column as an input of shape [rows].`,
      );
    const values = data?.flat(others.length) ?? readBinaryTensor(name, datatype, parts[at]);
    if (values.length !== rowCount)
      throw invalidBody(`The input ${quote(name)} has ${values.length} values, but its shape is ${quote(shape)}.`);
    return values;
  };
  return reader.columns(
    inputs.map(({ name }) => name),
    valuesOf,
  );
}

type Output = TensorDescription & { data: readonly Label[] | Float64Array };

/** Returns an object's JSON without its closing brace, so that more fields can follow. */
const opened = (fields: object): string => JSON.stringify(fields).slice(0, -1);

function* toJson(heading: Omit<InferResponse, 'outputs'>, outputs: readonly Output[]): Generator<string> {
  yield `${opened(heading)},"outputs":[`;
  for (const [index, { data, ...tensor }] of outputs.entries()) {
    yield `${index > 0 ? ',' : ''}${opened(tensor)},"data":[`;
    for (let at = 0; at < data.length; at += VALUES_PER_TEXT)
      yield (at > 0 ? ',' : '') + JSON.stringify([...data.slice(at, at + VALUES_PER_TEXT)]).slice(1, -1);
    yield ']}';
  }
  yield ']}';
}

/** Reads the Open Inference Protocol. A value is parsed by its column's type, whatever datatype it is sent as. */
export const readOpenInference: Protocol = ({ body, jsonLength = String(body.length) }, reader) => {
  const { name, version, contract } = reader.facts;
  const cut = Number(jsonLength);
  if (!/^\d+$/.test(jsonLength) || cut > body.length)
    throw invalidBody('Inference-Header-Content-Length must be the number of bytes of JSON in the body.');
  const request = parseRequest(inferRequestSchema, parseRowsJson(body.subarray(0, cut)), 'body', 'data');
  const rows = readInputs(request.inputs, body.subarray(cut), reader);
  const offered = outputsOf(taskOf(contract), rows.rowCount);
  const wanted = [...new Set((request.outputs?.length ? request.outputs : offered).map((output) => output.name))].map(
    (output) => {
      const found = offered.find((other) => other.name === output);
      if (found) return found;
      throw invalidBody(
        `The model has no output ${quote(output)}. ${suggest(
          output,
          offered.map((other) => other.name),
        )}`,
      );
    },
  );
  return {
    rows,
    write({ predictions, probabilities = [] }) {
      const outputs = wanted.map((output) => ({
        ...output,
        data: output.name === 'prediction' ? predictions : probabilities,
      }));
      const heading = { model_name: name, model_version: String(version), id: request.id ?? randomUUID() };
      return { type: JSON_TYPE, texts: toJson(heading, outputs) };
    },
  };
};
