import { isTemporal, type ColumnSchema, type Frame, type NumberColumn, type StringColumn } from '../data/frame.js';
import type { Signature } from '../onnx/contract.js';
import { isTimeOfDay } from '../stages/text/index.js';
import { columnUses, type ColumnUse } from './column-uses.js';
import { numberRange, type NumberRange } from './number-range.js';

/** What training saw of one of a model's raw columns. Versions store this, so fields may only be added. */
export interface KnownInput extends ColumnSchema {
  /** The categories, or the codes of a numeric column that the model takes as categories. The commonest is first. */
  values?: string[] | number[];
  /** Whether a value outside `values` is an unseen category. It is not where the model reads the value's words. */
  isClosed?: boolean;
  /** Whether every time of day is known. `values` then holds only the column's other words. */
  takesTimes?: boolean;
  /** Dates are in epoch seconds. */
  range?: NumberRange;
  /** Whether every training row had a value. */
  isComplete?: boolean;
}

/** A model is meant for dates after its training period, however short that was. */
const DATE_MARGIN_SECONDS = 366 * 86_400;
/** A category column that is only split into words counts as free text above this many values. */
const MAX_OPEN_VALUES = 10_000;
/**
 * A coded column that is also read as a quantity or as words has unseen categories only if new values are this rare.
 * The share of rows whose value occurs once is the Good-Turing estimate of that rate.
 */
const MAX_NEW_CODE_SHARE = 0.002;

const commonestFirst = <Value>(counts: [Value, number][]): Value[] =>
  counts.sort((a, b) => b[1] - a[1]).map(([value]) => value);

function hasClosedCodes(counts: readonly [unknown, number][], rowCount: number, use?: ColumnUse): boolean {
  if (!use?.isCoded) return false;
  return !use.isComputedOn || counts.filter(([, count]) => count === 1).length <= MAX_NEW_CODE_SHARE * rowCount;
}

function knownStrings({ name, type, codes, dictionary }: StringColumn, use?: ColumnUse): KnownInput {
  const counts = new Int32Array(dictionary.length);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  const known = { name, type, isComplete: !counts[dictionary.indexOf('')] };
  if (use?.isTime && !use.isCoded) {
    const values = dictionary.filter((value, code) => value !== '' && counts[code] > 0 && !isTimeOfDay(value));
    return { ...known, values, isClosed: true, takesTimes: true };
  }
  if (type === 'text' && !use?.isCoded) return known;
  const seen = dictionary.flatMap((value, code): [string, number][] =>
    value !== '' && counts[code] > 0 ? [[value, counts[code]]] : [],
  );
  if (!use?.isCoded && use?.isComputedOn && seen.length > MAX_OPEN_VALUES) return known;
  const isClosed = !use?.isComputedOn || hasClosedCodes(seen, codes.length, use);
  return { ...known, values: commonestFirst(seen), isClosed };
}

/** Moves the finite values to the start of `spare`, which may be `values` itself. */
function finiteValues(values: Float64Array, spare: Float64Array): Float64Array {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (Number.isFinite(values[row])) spare[count++] = values[row];
  return spare.subarray(0, count);
}

function knownCodes(values: Float64Array, use: ColumnUse): Pick<KnownInput, 'values' | 'isClosed'> {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const seen = [...counts];
  return hasClosedCodes(seen, values.length, use) ? { values: commonestFirst(seen), isClosed: true } : {};
}

function knownNumbers({ name, type, values }: NumberColumn, spare: Float64Array, use?: ColumnUse): KnownInput {
  const present = finiteValues(values, spare);
  const known = { name, type, isComplete: present.length === values.length };
  if (type === 'boolean' || present.length === 0) return known;
  const range = numberRange(present, isTemporal(type) ? DATE_MARGIN_SECONDS : 0);
  return { ...known, range, ...(use?.isCoded && knownCodes(present, use)) };
}

/** A column that is needed both as it is and in lower case is in the signature twice. */
export function distinctInputs({ numbers, strings }: Signature): ColumnSchema[] {
  return [...new Map([...numbers, ...strings].map(({ name, type }) => [name, { name, type }])).values()];
}

/** Summarises the rows that a model was fitted on. Its `file` tells which columns it takes as categories. */
export function summarizeInputs(frame: Frame, signature: Signature, file: Uint8Array): KnownInput[] {
  const uses = columnUses(file, signature);
  const spare = new Float64Array(frame.rowCount);
  return distinctInputs(signature).map(({ name }) => {
    const column = frame.column(name, spare);
    return column.kind === 'numbers'
      ? knownNumbers(column, spare, uses.get(name))
      : knownStrings(column, uses.get(name));
  });
}

/**
 * Recovers the categories of a version that has no summary, as those made by 0.1.0 have none. Its file holds neither
 * ranges nor gaps, and of a column that only expressions read, it holds only the values that they name.
 */
export function inputsInFile(signature: Signature, file: Uint8Array): KnownInput[] {
  const uses = columnUses(file, signature);
  return distinctInputs(signature).map((input) => {
    const use = uses.get(input.name);
    return use?.keys.size ? { ...input, values: [...use.keys], isClosed: use.isCoded && !use.isComputedOn } : input;
  });
}
