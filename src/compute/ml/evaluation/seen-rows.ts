import type { Warning } from '../../../shared/codes/codes.js';
import { evenlySpaced, rowsWhere, type Frame } from '../data/frame.js';
import { addHashes, groupSizes, hashNumber, hashText } from '../data/row-hash.js';
import type { Signature } from '../onnx/contract.js';
import { packFrame, type PackedRows } from '../runtime/packed-rows.js';
import { firstEqualRows, sampleShowsNoRepeats } from '../splits/duplicates.js';

/** A version stores the hashes of this many training rows. */
export const STORED_SKETCH_ROWS = 2048;
/** A test dataset is compared with the training rows on up to this many rows and cells of each. */
const COMPARED = { rows: 30_000, cells: 10_000_000 };
const MIN_SEEN_SHARE = 0.01;

/** A sample of hashed training rows, by which other data is recognised as holding some of them. */
export interface RowSketch {
  hashes: number[];
  /** How many training rows each hash stands for. */
  scale: number;
  /** The probability that a fresh row has one of the hashes. */
  chance: number;
}

function hashRows({ rowCount, numbers, strings }: PackedRows): Float64Array {
  const [numberWidth, stringWidth] = [numbers.length / rowCount, strings.length / rowCount];
  return new Float64Array(rowCount).map((_, row) => {
    let hash = 0;
    for (let at = 0; at < numberWidth; at++) hash = addHashes(hash, hashNumber(numbers[row * numberWidth + at], at));
    for (let at = 0; at < stringWidth; at++) hash = addHashes(hash, hashText(strings[row * stringWidth + at], at));
    return hash;
  });
}

/**
 * Only rows that occur once are sampled, since one that recurs by chance will recur in fresh data too. By the Good-Turing
 * estimate, a fresh row equals a singleton with probability 2 N₂ / n. With `hasDuplicates`, repeats are known not to be chance.
 */
export function sketchRows(frame: Frame, signature: Signature, hasDuplicates: boolean, maxRows: number): RowSketch {
  const names = [...new Set([...signature.numbers, ...signature.strings].map(({ name }) => name))];
  const sizes = sampleShowsNoRepeats(frame, names)
    ? new Int32Array(frame.rowCount).fill(1)
    : groupSizes(firstEqualRows(frame, names));
  const eligible = rowsWhere(frame.rowCount, (row) => (hasDuplicates ? sizes[row] > 0 : sizes[row] === 1));
  const sample = evenlySpaced(eligible.length, maxRows).map((at) => eligible[at]);
  const scale = eligible.length / sample.length || 1;
  const pairs = hasDuplicates ? 0 : rowsWhere(sizes.length, (row) => sizes[row] === 2).length;
  return {
    hashes: [...hashRows(packFrame(frame.take(sample), signature))],
    scale,
    chance: (2 * pairs) / frame.rowCount / scale,
  };
}

/** Returns a function that counts the rows whose hash is in the sketch. */
export function hitCounter({ hashes }: RowSketch): (rows: PackedRows) => number {
  const known = new Set(hashes);
  return (rows) => (known.size === 0 ? 0 : hashRows(rows).filter((hash) => known.has(hash)).length);
}

/** Estimates the share of `rowCount` rows that were training rows. It is 0 unless the hits are well beyond chance. */
export function seenShare({ scale, chance }: RowSketch, hits: number, rowCount: number): number {
  const expected = chance * rowCount;
  const share = Math.min(1, ((hits - expected) * scale) / rowCount);
  return hits > 2 * expected + 3 * Math.sqrt(expected) && share >= MIN_SEEN_SHARE ? share : 0;
}

export function seenRowsWarnings(share: number, rows: string, remedy: string): Warning[] {
  const message = `About ${Math.round(100 * share)}% of ${rows} equal training rows in every feature, and the model does better on those than on new rows. ${remedy}`;
  return share > 0 ? [{ code: 'test_rows_seen', message }] : [];
}

export function testDatasetWarnings(
  training: Frame,
  test: Frame,
  signature: Signature,
  hasDuplicates: boolean,
): Warning[] {
  const width = signature.numbers.length + signature.strings.length;
  const maxRows = Math.min(COMPARED.rows, Math.ceil(COMPARED.cells / width));
  const sketch = sketchRows(training, signature, hasDuplicates, maxRows);
  const sample = packFrame(test.take(evenlySpaced(test.rowCount, maxRows)), signature);
  const share = seenShare(sketch, hitCounter(sketch)(sample), sample.rowCount);
  return seenRowsWarnings(share, 'the test rows', 'Remove them from split.testDatasetId.');
}
