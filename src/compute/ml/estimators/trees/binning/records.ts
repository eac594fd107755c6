import type { Arena } from '../../../wasm/arena.js';

/** An integer, or an array in the arena that stands for its pointer. */
type Word = number | ArrayBufferView;

/** Room for the fields that only kernels write. */
const STATE_BYTES = 64;

/** Writes a record of kernels/assembly/trees: its doubles, then its words, each in the order of the class's fields. */
export function writeRecord(arena: Arena, words: Record<string, Word>, doubles: Record<string, number> = {}): number {
  const reals = Object.values(doubles);
  const integers = Object.values(words).map((word) => (typeof word === 'number' ? word : word.byteOffset));
  const { buffer, byteOffset } = arena.allocate(Uint8Array, reals.length * 8 + integers.length * 4 + STATE_BYTES);
  new Float64Array(buffer, byteOffset, reals.length).set(reals);
  new Uint32Array(buffer, byteOffset + reals.length * 8, integers.length).set(integers);
  return byteOffset;
}

export function writeWords(arena: Arena, words: ArrayLike<number>): Uint32Array {
  const copy = arena.allocate(Uint32Array, words.length);
  copy.set(words);
  return copy;
}

export function chunkCount(length: number, chunk: number): number {
  return Math.ceil(length / chunk);
}
