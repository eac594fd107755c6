import type { Arena } from '../../../wasm/arena.js';

export function writeWords(arena: Arena, words: ArrayLike<number>): Uint32Array {
  const copy = arena.allocate(Uint32Array, words.length);
  copy.set(words);
  return copy;
}

export function chunkCount(length: number, chunk: number): number {
  return Math.ceil(length / chunk);
}
