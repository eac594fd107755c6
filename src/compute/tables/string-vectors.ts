import type { DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { CodedStrings } from '../ml/data/blocks.js';

/**
 * The layout of DuckDB's `string_t`: a 4-byte length, then either up to 12 inlined bytes, or a 4-byte prefix and a
 * pointer.
 */
const ENTRY = { bytes: 16, inlined: 12, pointer: 8 };
/**
 * Strings at most this many bytes apart, as in a Parquet page, can be read as one range without touching unmapped
 * memory.
 */
const MAX_GAP = 8;

/**
 * Reads a VARCHAR vector that has no NULLs. Adjacent strings are fetched in one native call, whereas DuckDB's client
 * makes a call for each.
 */
export function readStrings(chunk: DuckDBDataChunk, index: number): string[] {
  const { rowCount } = chunk;
  const data = duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk.chunk, index), rowCount * ENTRY.bytes);
  const entries = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const lengthAt = (row: number): number => entries.readUInt32LE(row * ENTRY.bytes);
  const addressAt = (row: number): number => entries.readUIntLE(row * ENTRY.bytes + ENTRY.pointer, 6);
  const strings: string[] = [];
  while (strings.length < rowCount) {
    const first = strings.length;
    if (lengthAt(first) <= ENTRY.inlined) {
      strings.push(entries.toString('utf8', first * ENTRY.bytes + 4, first * ENTRY.bytes + 4 + lengthAt(first)));
      continue;
    }
    const start = addressAt(first);
    let [end, last] = [start + lengthAt(first), first];
    for (; last + 1 < rowCount && lengthAt(last + 1) > ENTRY.inlined; last++) {
      const address = addressAt(last + 1);
      if (address < end || address > end + MAX_GAP) break;
      end = address + lengthAt(last + 1);
    }
    const fetched = duckdb.get_data_from_pointer(
      data.buffer as ArrayBuffer,
      data.byteOffset + first * ENTRY.bytes + ENTRY.pointer,
      end - start,
    );
    const text = Buffer.from(fetched.buffer, fetched.byteOffset, fetched.byteLength);
    for (let row = first; row <= last; row++)
      strings.push(text.toString('utf8', addressAt(row) - start, addressAt(row) - start + lengthAt(row)));
  }
  return strings;
}

/**
 * Dictionary-encodes strings in order of first appearance. With precomputed hashes, this is several times as fast as a
 * Map.
 */
export function encodeByHash(texts: readonly string[], hashes: Int32Array): CodedStrings {
  const codes = new Int32Array(texts.length);
  const dictionary: string[] = [];
  // This open-addressing table holds pairs of (hash, code + 1), with 0 for a free slot. It is at most half full.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(4 * texts.length + 4)));
  const mask = slots.length - 2;
  texts.forEach((text, row) => {
    let slot = hashes[row] & mask;
    while (slots[slot + 1] !== 0 && (slots[slot] !== hashes[row] || dictionary[slots[slot + 1] - 1] !== text))
      slot = (slot + 2) & mask;
    slots[slot] = hashes[row];
    codes[row] = (slots[slot + 1] ||= dictionary.push(text)) - 1;
  });
  return { codes, dictionary };
}
