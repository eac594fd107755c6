// The one rule for id-like columns. Training leaves such columns out, and a profile warns of them.
import { holdsStrings } from '../data/frame.js';
import type { ColumnSummary } from './column-choice.js';
import { stringContentOf } from './string-content.js';

/** `isIdLike` inspects this many values from the start of a column. */
export const ID_SAMPLE_ROWS = 1000;

/** In a column with fewer values, all are often distinct by chance. */
const MIN_VALUES = 20;
/** The share is below 1 because a dataset's distinct count may be an estimate. */
const MIN_DISTINCT_SHARE = 0.9;

const ID_WORD = /(^|[^a-z])(id|ids|idx|index|key|uuid|row|rownum|no|nr)$/i;
const ID_SUFFIX = /[a-z](Id|ID)$/;
/** Matches the names that an upload gives to an unnamed column, and that pandas gives to its index. */
const NO_NAME = /^(column\d+|Unnamed: \d+)$/;
/** Matches text that has several words, or that is in a script written without spaces. */
const PROSE =
  /\s|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

/** A column's first values, in row order. NaN and "" mark missing values. */
export type FirstValues = Float64Array | string[];

export const exceedsSafeInteger = (value: number): boolean => Math.abs(value) > Number.MAX_SAFE_INTEGER;

export const isNearlyUnique = ({ distinct }: ColumnSummary, valueCount: number): boolean =>
  valueCount >= MIN_VALUES && distinct >= MIN_DISTINCT_SHARE * valueCount;

/** This is the part of `isIdLike` that needs no values, so a caller can load only the columns that pass it. */
export function mayBeIdLike(column: ColumnSummary, rowCount: number): boolean {
  return (column.type === 'integer' || holdsStrings(column.type)) && isNearlyUnique(column, rowCount - column.missing);
}

/**
 * A column is id-like if nearly all its values are distinct. Free text, prices and counts can be distinct too, so strings
 * must also be single words without a structure such as a time's or a URL's, and integers must have an id's name, exceed 2^53, or be an unnamed ascending index.
 */
export function isIdLike(column: ColumnSummary, rowCount: number, firstValues: () => FirstValues): boolean {
  if (!mayBeIdLike(column, rowCount)) return false;
  const values = firstValues();
  if (Array.isArray(values)) {
    const texts = values.filter(Boolean);
    return texts.filter((text) => PROSE.test(text)).length < texts.length / 10 && !stringContentOf(texts);
  }
  const { name } = column;
  const isRowIndex = NO_NAME.test(name) && values.every((value, row) => row === 0 || value > values[row - 1]);
  return ID_WORD.test(name) || ID_SUFFIX.test(name) || isRowIndex || values.some(exceedsSafeInteger);
}
