import { allRows } from '../data/frame.js';
import { Random } from '../data/random.js';

export interface Split {
  /** The rows to fit on, in ascending order. */
  fit: Int32Array;
  /** The held-out rows, in no particular order. */
  held: Int32Array;
}

export interface HoldOut {
  share: number;
  /** The rows that a random split takes from each stratum, for a caller that rounds the shares itself. */
  counts?: readonly number[];
}

/** A split is either one hold-out or k-fold cross-validation. */
export type SplitShape = HoldOut | { folds: number };

/** The rows of each stratum. A row in none is never held out. Their order is part of what a seed reproduces. */
export type Strata = readonly Int32Array[];

export interface Rows {
  rowCount: number;
  strata: Strata;
}

/** Makes a stratum of each class, or one of all rows when `classes` is absent. */
export function stratified(rowCount: number, classes?: Float64Array): Rows {
  if (!classes) return { rowCount, strata: [allRows(rowCount)] };
  const sizes: number[] = [];
  for (let row = 0; row < rowCount; row++) sizes[classes[row]] = (sizes[classes[row]] ?? 0) + 1;
  const strata = Array.from(sizes, (size = 0) => new Int32Array(size));
  for (let row = 0; row < rowCount; row++) strata[classes[row]][--sizes[classes[row]]] = row;
  return { rowCount, strata };
}

export function shuffledStrata({ strata }: Rows, seed: number): Int32Array[] {
  const random = new Random(seed);
  return strata.map((rows) => random.shuffle(rows.slice()));
}

export function joinRows(parts: readonly Int32Array[]): Int32Array {
  const rows = new Int32Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((start, part) => (rows.set(part, start), start + part.length), 0);
  return rows;
}

/** The split that fits on every row but the `held` ones. */
export function holding(held: Int32Array, rowCount: number): Split {
  const isHeld = new Uint8Array(rowCount);
  for (let index = 0; index < held.length; index++) isHeld[held[index]] = 1;
  const fit = new Int32Array(rowCount - held.length);
  for (let row = 0, next = 0; row < rowCount; row++) if (!isHeld[row]) fit[next++] = row;
  return { fit, held };
}
