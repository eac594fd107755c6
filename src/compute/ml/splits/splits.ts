import { allRows } from '../data/frame.js';
import { Random } from '../data/random.js';

/** Row indices, each list ascending. */
export interface Split {
  fit: Int32Array;
  held: Int32Array;
}

export interface Strata {
  rowCount: number;
  /** A class index for each row. Without it, all rows form one stratum. */
  classes?: Float64Array;
}

/** Each stratum's rows, in a seeded random order. */
export function shuffledStrata({ rowCount, classes }: Strata, seed: number): Int32Array[] {
  const random = new Random(seed);
  if (!classes) return [random.shuffle(allRows(rowCount))];
  const sizes: number[] = [];
  for (let row = 0; row < rowCount; row++) sizes[classes[row]] = (sizes[classes[row]] ?? 0) + 1;
  const strata = Array.from(sizes, (size = 0) => new Int32Array(size));
  for (let row = 0; row < rowCount; row++) strata[classes[row]][--sizes[classes[row]]] = row;
  return strata.map((rows) => random.shuffle(rows));
}

function splitOff(parts: Uint8Array, heldPart: number): Split {
  const rows = new Int32Array(parts.length);
  let fitCount = 0;
  let heldStart = parts.length;
  for (let row = 0; row < parts.length; row++) rows[parts[row] === heldPart ? --heldStart : fitCount++] = row;
  return { fit: rows.subarray(0, fitCount), held: rows.subarray(heldStart).reverse() };
}

/** Holds out `share` of each stratum, carrying the rounding over to the next. A stratum's last row is never held out. */
export function holdOut(strata: Strata, share: number, seed: number): Split {
  const parts = new Uint8Array(strata.rowCount);
  let seen = 0;
  let held = 0;
  for (const rows of shuffledStrata(strata, seed)) {
    seen += rows.length;
    const count = Math.max(0, Math.min(Math.round(seen * share) - held, rows.length - 1));
    for (let index = 0; index < count; index++) parts[rows[index]] = 1;
    held += count;
  }
  return splitOff(parts, 1);
}

/** Deals the rows out in turn, so that the folds' sizes differ by at most one, in all and within each stratum. */
export function kFold(strata: Strata, folds: number, seed: number): Split[] {
  const parts = new Uint8Array(strata.rowCount);
  let dealt = 0;
  for (const rows of shuffledStrata(strata, seed)) {
    for (let index = 0; index < rows.length; index++) parts[rows[index]] = dealt++ % folds;
  }
  return Array.from({ length: folds }, (_, fold) => splitOff(parts, fold));
}
