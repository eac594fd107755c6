// Runs a downloaded model with onnxruntime-node alone: no server and nothing else of fitserve.
//
//   curl -s localhost:3000/v1/models/pumps > model.json
//   curl -s localhost:3000/v1/models/pumps/onnx > model.onnx
//   node examples/predict-with-onnx.js model.onnx model.json rows.json
//
// rows.json is a prediction request, {"rows": [...]}, with null for missing values and dates in ISO form.
// model.json gives `signature` and `classes`. They are in the file's metadata too, which onnxruntime-node does not show.
import { readFileSync } from 'node:fs';
import { InferenceSession, Tensor } from 'onnxruntime-node';

process.env.ORT_DISABLE_TELEMETRY = '1';

const [onnxPath, modelPath, rowsPath] = process.argv.slice(2);
const { signature, classes } = JSON.parse(readFileSync(modelPath, 'utf8'));
const { rows } = JSON.parse(readFileSync(rowsPath, 'utf8'));

// JavaScript reads a time without a zone as local, and the model wants UTC.
process.env.TZ = 'UTC';

function toNumber(value, { name, type }) {
  if (value === null || value === '') return NaN;
  const flag = ['false', 'true'].indexOf(String(value).toLowerCase());
  const number = type === 'date' || type === 'timestamp' ? Date.parse(value) / 1000 : flag < 0 ? Number(value) : flag;
  if (Number.isNaN(number)) throw new Error(`Cannot read ${JSON.stringify(value)} in the column ${name}.`);
  return number;
}

function toString(value, { lowercase }) {
  const text = String(value ?? '').trim();
  return lowercase ? text.toLowerCase() : text;
}

function tensorOf(type, columns, convert) {
  const cells = rows.flatMap((row) => columns.map((column) => convert(row[column.name], column)));
  return new Tensor(type, cells, [rows.length, columns.length]);
}

const feeds = {};
if (signature.numbers.length > 0) feeds.numbers = tensorOf('float64', signature.numbers, toNumber);
if (signature.strings.length > 0) feeds.strings = tensorOf('string', signature.strings, toString);

// One thread, as in the server. With more, sums are taken in another order and the last digit may differ.
const session = await InferenceSession.create(onnxPath, { intraOpNumThreads: 1 });
const { prediction, probabilities } = await session.run(feeds);

const toJson = { string: String, bool: Boolean }[prediction.type] ?? Number;
const predictions = rows.map((_, row) => ({
  prediction: toJson(prediction.data[row]),
  probabilities: classes
    ? Object.fromEntries(classes.map((name, at) => [name, probabilities.data[row * classes.length + at]]))
    : undefined,
}));
console.log(JSON.stringify({ predictions }));
