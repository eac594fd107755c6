import type { Frame, StringColumn } from '../data/frame.js';
import type { Expression, Step } from './functions/expression.js';
import type { Definition } from './functions/definition.js';
import { definitionOf } from './functions/index.js';

/** Steps work on this many rows at a time, so that their results stay in the cache and take little memory. */
const CHUNK_ROWS = 1024;

/** Writes a step's values for `count` rows from `start` on. */
type Fill = (out: Float64Array, start: number, count: number) => void;

function fillFromColumn(values: Float64Array): Fill {
  return (out, start, count) => {
    for (let row = 0; row < count; row++) {
      const value = values[start + row];
      // x + (x - x) turns an infinity into NaN and -0 into 0, and keeps everything else.
      out[row] = value + (value - value);
    }
  };
}

function fillFromCall(evaluate: Definition['evaluate'], [a, b = a, c = a, d = a]: Float64Array[]): Fill {
  return (out, _start, count) => {
    for (let row = 0; row < count; row++) {
      const value = evaluate.length === 1 ? evaluate(a[row]) : evaluate(a[row], b[row], c[row], d[row]);
      out[row] = value + (value - value);
    }
  };
}

function fillFromOneOf({ codes, dictionary }: StringColumn, values: readonly string[]): Fill {
  const wanted = new Set(values);
  const answers = Float64Array.from(dictionary, (entry) => (entry === '' ? NaN : Number(wanted.has(entry))));
  return (out, start, count) => {
    for (let row = 0; row < count; row++) out[row] = answers[codes[start + row]];
  };
}

function fillFromSameText(left: StringColumn, right: StringColumn): Fill {
  return (out, start, count) => {
    for (let row = 0; row < count; row++) {
      const a = left.dictionary[left.codes[start + row]];
      const b = right.dictionary[right.codes[start + row]];
      out[row] = a === '' || b === '' ? NaN : Number(a === b);
    }
  };
}

function fillFor(step: Step, frame: Frame, chunks: readonly Float64Array[]): Fill {
  switch (step.kind) {
    case 'constant':
      return (out, start) => start === 0 && out.fill(step.value ?? NaN);
    case 'column':
      return fillFromColumn(frame.numbers(step.column));
    case 'oneOf':
      return fillFromOneOf(frame.strings(step.column), step.values);
    case 'sameText':
      return fillFromSameText(frame.strings(step.column), frame.strings(step.other));
    case 'call':
      return fillFromCall(
        definitionOf(step.name).evaluate,
        step.args.map((arg) => chunks[arg]),
      );
  }
}

/** Returns a new array with one value a row, finite or NaN. */
export function evaluateExpression({ steps }: Expression, frame: Frame): Float64Array {
  const result = new Float64Array(frame.rowCount);
  const chunks = steps.map(() => new Float64Array(Math.min(CHUNK_ROWS, frame.rowCount)));
  const fills = steps.map((step) => fillFor(step, frame, chunks));
  for (let start = 0; start < frame.rowCount; start += CHUNK_ROWS) {
    const count = Math.min(CHUNK_ROWS, frame.rowCount - start);
    fills.forEach((fill, index) => fill(chunks[index], start, count));
    result.set(chunks[steps.length - 1].subarray(0, count), start);
  }
  return result;
}
