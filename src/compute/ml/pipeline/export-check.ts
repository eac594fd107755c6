import { evenlySpaced, Frame, type Column } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import type { Compute } from '../wasm/compute.js';
import { packFrame, type Answers } from '../runtime/packed-rows.js';
import { ModelSession } from '../runtime/session.js';
import { Random } from '../data/random.js';
import { quote } from '../../../shared/messages.js';
import { taskOf, type Signature } from '../onnx/contract.js';
import { predict, type Predictions, type Predictor } from './predictor.js';

const REAL_ROWS = 256;
const TOLERANCE = 1e-5;
/** Shares of cells blanked in the second copy of the rows, and of strings replaced by one that no training row has. */
const [BLANKED, UNSEEN] = [0.25, 0.1];
const UNSEEN_STRING = 'never seen in training ∅';

/** Appends a copy of the column with missing and unseen values. The last row is missing in every column. */
function withDamagedCopy(column: Column, random: Random): Column {
  if (column.kind === 'numbers') {
    const damaged = column.values.map((value) => (random.next() < BLANKED ? NaN : value));
    return { ...column, values: Float64Array.of(...column.values, ...damaged, NaN) };
  }
  const real = Array.from(column.codes, (code) => column.dictionary[code]);
  const damage = (text: string, draw: number): string =>
    draw < BLANKED ? '' : draw < BLANKED + UNSEEN ? UNSEEN_STRING : text;
  const cells = [...real, ...real.map((text) => damage(text, random.next())), ''];
  const dictionary = [...new Set(cells)];
  return { ...column, dictionary, codes: Int32Array.from(cells, (text) => dictionary.indexOf(text)) };
}

function probeRows(frame: Frame, { numbers, strings }: Signature): Frame {
  const sample = frame.take(evenlySpaced(frame.rowCount, REAL_ROWS));
  const random = new Random(0);
  const names = new Set([...numbers, ...strings].map(({ name }) => name));
  return Frame.of([...names].map((name) => withDamagedCopy(sample.column(name), random)));
}

/** The tolerance is relative to the value, or to the typical value where a sum has cancelled to nearly 0. */
function firstDifference(expected: Float64Array, actual: ArrayLike<unknown>): string | undefined {
  const sizes = expected.map(Math.abs).sort();
  const floor = Math.max(sizes[sizes.length >> 1], sizes[sizes.length - 1] / 1000);
  const at = expected.findIndex(
    (value, index) => !(Math.abs(Number(actual[index]) - value) <= TOLERANCE * Math.max(Math.abs(value), floor)),
  );
  return at < 0 ? undefined : `it gave ${String(actual[at])} in place of ${expected[at]}`;
}

/** Describes the first difference between `actual` and the trained pipeline's predictions. */
export function findMismatch(pipeline: Predictor, expected: Predictions, actual: Answers): string | undefined {
  const task = taskOf(pipeline.contract);
  const { probabilities } = expected;
  if (task.kind === 'regression' || !probabilities) return firstDifference(expected.values, actual.predictions);
  const { classes } = task;
  const isTooCloseToCall = (row: number, chosen: number): boolean => {
    const at = (index: number): number => probabilities[row * classes.length + index];
    const other = classes.indexOf(actual.predictions[row]);
    const lead = classes.length === 2 ? at(1) - pipeline.threshold : at(chosen) - at(other);
    return other >= 0 && Math.abs(lead) <= TOLERANCE;
  };
  const row = expected.values.findIndex(
    (chosen, at) => classes[chosen] !== actual.predictions[at] && !isTooCloseToCall(at, chosen),
  );
  if (row >= 0) return `it gave ${quote(actual.predictions[row])} in place of ${quote(classes[expected.values[row]])}`;
  return firstDifference(probabilities, actual.probabilities ?? []);
}

/** Runs the file on `rows`, and describes the first difference from the trained pipeline's predictions. */
export async function compareExport(
  file: Uint8Array,
  pipeline: Predictor,
  rows: Frame,
  compute: Compute,
): Promise<string | undefined> {
  const { signature } = pipeline.contract;
  const session = await ModelSession.load(file, signature);
  try {
    const [expected, actual] = [predict(pipeline, rows, compute), await session.run(packFrame(rows, signature))];
    // The spread steps with the prediction, so it is compared at the file's own, whose last digits may differ.
    const spreads = pipeline.spread?.predict(rows, Float64Array.from(actual.predictions, Number), compute);
    return findMismatch(pipeline, expected, actual) ?? (spreads && firstDifference(spreads, actual.spreads ?? []));
  } finally {
    await session.release();
  }
}

/**
 * Runs the file in ONNX Runtime on rows spread over `frame`, both as they are and with missing and unseen values put in,
 * and throws unless it answers as the trained pipeline does.
 */
export async function checkExport(
  file: Uint8Array,
  pipeline: Predictor,
  frame: Frame,
  compute: Compute,
): Promise<void> {
  const mismatch = await compareExport(file, pipeline, probeRows(frame, pipeline.contract.signature), compute);
  if (!mismatch) return;
  throw new TrainingError(
    'export_mismatch',
    `The ONNX file differs from the trained model (${mismatch}), so it was not published.`,
  );
}
