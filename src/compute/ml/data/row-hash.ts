import type { Column } from './frame.js';
import { scramble } from './random.js';

// A row's hash is the sum of its cells' hashes modulo 2^52, so a double holds it and a cell can be subtracted again.
// Versions store these hashes, so the functions must stay the same from release to release.
const MODULUS = 2 ** 52;

const double = new Float64Array(1);
const halves = new Uint32Array(double.buffer);

function hashWords(low: number, high: number, position: number): number {
  const first = scramble(low ^ Math.imul(position + 1, 0x9e3779b9));
  const second = scramble(high ^ first);
  return second * 2 ** 20 + (scramble(first + Math.imul(second, 3)) >>> 12);
}

/** `position` tells the columns apart. Every NaN hashes alike, and so do 0 and -0. */
export function hashNumber(value: number, position: number): number {
  double[0] = Number.isNaN(value) ? Infinity : value + 0;
  return hashWords(halves[0], halves[1], position);
}

/** Two FNV-1a hashes with different primes make the 64 bits. */
export function hashText(text: string, position: number): number {
  let [low, high] = [0x811c9dc5, text.length];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(at), 0x5bd1e995) ^ (high >>> 15);
  }
  return hashWords(low, high, position);
}

export const addHashes = (a: number, b: number): number => (a + b >= MODULUS ? a + b - MODULUS : a + b);
export const subtractHashes = (a: number, b: number): number => (a < b ? a - b + MODULUS : a - b);

/** Strings are hashed by their codes, so the result is comparable only within one dataset. */
export function hashColumn(column: Column, position: number): Float64Array {
  const cells = column.kind === 'numbers' ? column.values : column.codes;
  const hashes = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) hashes[row] = hashNumber(cells[row], position);
  return hashes;
}

/** Returns, for each hash, the index of its first occurrence. The table uses open addressing, as a Map is far slower. */
export function firstOccurrences(hashes: Float64Array): Int32Array {
  const mask = 2 ** Math.ceil(Math.log2(2 * hashes.length + 1)) - 1;
  const table = new Int32Array(mask + 1);
  const first = new Int32Array(hashes.length);
  for (let index = 0; index < hashes.length; index++) {
    let slot = (hashes[index] / 2 ** 20) & mask;
    while (table[slot] > 0 && hashes[table[slot] - 1] !== hashes[index]) slot = (slot + 1) & mask;
    table[slot] ||= index + 1;
    first[index] = table[slot] - 1;
  }
  return first;
}

/** Returns, for each number, the index of its first occurrence. All NaNs count as equal. */
export const firstEqualNumbers = (values: Float64Array): Int32Array =>
  firstOccurrences(values.map((value) => hashNumber(value, 0)));

/** Counts the members of each group of `firstOccurrences`, at the index of its first one. */
export function groupSizes(first: Int32Array): Int32Array {
  const sizes = new Int32Array(first.length);
  for (let index = 0; index < first.length; index++) sizes[first[index]]++;
  return sizes;
}
