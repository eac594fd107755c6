import type { Signature } from '../onnx/contract.js';
import { joinNumbers, type Frame } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import type { Label } from '../data/task.js';

/** Input rows in row-major order, with columns in the order of the model's signature. */
export interface PackedRows {
  rowCount: number;
  numbers: Float64Array;
  strings: string[];
}

export interface Answers {
  predictions: Label[];
  /** Row-major `[rows, classes]`, for classifiers. */
  probabilities?: Float64Array;
  /** For a regression model with intervals. */
  spreads?: Float64Array;
}

export function packFrame(frame: Frame, signature: Signature): PackedRows {
  const { rowCount } = frame;
  const numbers = new Float64Array(rowCount * signature.numbers.length);
  const strings = new Array<string>(rowCount * signature.strings.length);
  signature.numbers.forEach(({ name }, column, { length: width }) => {
    frame.numbers(name).forEach((value, row) => (numbers[row * width + column] = value));
  });
  signature.strings.forEach(({ name, lowercase }, column, { length: width }) => {
    const { codes, dictionary } = frame.strings(name);
    codes.forEach(
      (code, row) => (strings[row * width + column] = lowercase ? dictionary[code].toLowerCase() : dictionary[code]),
    );
  });
  return { rowCount, numbers, strings };
}

/** The graph pads every row's tokens to those of the longest text, so a run costs its rows times that length. */
export const MAX_PADDED_CHARACTERS = 100_000;

/**
 * Counts the rows from `start` on that fit in one run, at least 1 and at most `most`. It also returns the length of
 * their longest text.
 */
export function fittingRows(
  { rowCount, strings }: PackedRows,
  start: number,
  most: number,
): { count: number; longest: number } {
  const width = strings.length / rowCount;
  const limit = Math.min(most, rowCount - start);
  let longest = 0;
  for (let count = 0; count < limit && width > 0; count++) {
    let length = longest;
    for (let at = (start + count) * width, end = at + width; at < end; at++)
      length = Math.max(length, strings[at].length);
    if (count > 0 && length * (count + 1) > MAX_PADDED_CHARACTERS) return { count, longest };
    longest = length;
  }
  return { count: limit, longest };
}

export function sliceRows(rows: PackedRows, start: number, count: number): PackedRows {
  const { rowCount, numbers, strings } = rows;
  if (count === rowCount) return rows;
  const range = ({ length }: { length: number }): number[] =>
    [start, start + count].map((row) => row * (length / rowCount));
  return { rowCount: count, numbers: numbers.subarray(...range(numbers)), strings: strings.slice(...range(strings)) };
}

export function joinRows(parts: readonly PackedRows[]): PackedRows {
  if (parts.length === 1) return parts[0];
  const rowCount = parts.reduce((sum, part) => sum + part.rowCount, 0);
  return {
    rowCount,
    numbers: joinNumbers(parts.map(({ numbers }) => numbers)),
    strings: parts.flatMap(({ strings }) => strings),
  };
}

export function sliceAnswers({ predictions, probabilities, spreads }: Answers, start: number, count: number): Answers {
  const width = (probabilities?.length ?? 0) / predictions.length;
  return {
    predictions: predictions.slice(start, start + count),
    probabilities: probabilities?.subarray(start * width, (start + count) * width),
    spreads: spreads?.subarray(start, start + count),
  };
}

export function joinAnswers(parts: readonly Answers[]): Answers {
  if (parts.length === 1) return parts[0];
  const [probabilities, spreads] = (['probabilities', 'spreads'] as const).map((field) => {
    const present = parts.map((part) => part[field]).filter((part) => part !== undefined);
    return present.length > 0 ? joinNumbers(present) : undefined;
  });
  return { predictions: parts.flatMap(({ predictions }) => predictions), probabilities, spreads };
}

export function checkFinite({ predictions, probabilities }: Answers, firstRow = 0): void {
  const values = probabilities ?? predictions;
  for (let at = 0; at < values.length; at++) {
    if (Number.isFinite(values[at])) continue;
    const row = firstRow + Math.floor((at * predictions.length) / values.length) + 1;
    throw new TrainingError(
      'value_out_of_range',
      `Row ${row} is so far outside the training data that the model has no finite answer.`,
    );
  }
}
