import type { DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { CodedStrings } from '../ml/data/blocks.js';

/** DuckDB's `string_t`: a length, then up to 12 bytes of text, or else 4 of them and a pointer to all. */
const ENTRY = { bytes: 16, inlined: 12, pointer: 8 };
/** Strings that follow each other this closely, as in a Parquet page, have only mapped memory between them. */
const MAX_GAP = 8;

/** A VARCHAR column without NULLs. It fetches neighbouring strings in one call, where the client makes a call for each. */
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

/** Numbers different texts in their order of coming. Given their hashes, it is several times as fast as a Map. */
export function encodeByHash(texts: readonly string[], hashes: Int32Array): CodedStrings {
  const codes = new Int32Array(texts.length);
  const dictionary: string[] = [];
  // Pairs of a hash and 1 + a code, with 0 for a free slot. At most half are in use.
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
