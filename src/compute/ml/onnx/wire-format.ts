// These functions read and write protobuf's wire format, to edit a large file without decoding it. Decoding it into
// objects would take seconds and gigabytes.

const [VARINT, FIXED_64, DELIMITED, FIXED_32] = [0, 1, 2, 5];

/** Both arrays are views of the message. */
export interface Field {
  number: number;
  /** The field with its tag and length. */
  whole: Uint8Array;
  content: Uint8Array;
}

export class VarintReader {
  at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** The value is exact up to 2^53. */
  next(): number {
    let value = 0;
    for (let scale = 1; this.at < this.bytes.length; scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new Error('The protobuf message ends within a number.');
  }
}

/** Returns the message's top-level fields in order. Nested messages are not parsed. */
export function fieldsOf(message: Uint8Array): Field[] {
  const fields: Field[] = [];
  for (const reader = new VarintReader(message); reader.at < message.length;) {
    const start = reader.at;
    const tag = reader.next();
    const type = tag & 7;
    const length = type === DELIMITED ? reader.next() : type === FIXED_64 ? 8 : type === FIXED_32 ? 4 : 0;
    const contentStart = reader.at;
    if (type === VARINT) reader.next();
    reader.at += length;
    const [whole, content] = [start, contentStart].map((from) => message.subarray(from, reader.at));
    fields.push({ number: tag >>> 3, whole, content });
  }
  return fields;
}

/** Returns the content of the first field with this number, or an empty array. */
export const contentOf = (fields: readonly Field[], number: number): Uint8Array =>
  fields.find((field) => field.number === number)?.content ?? new Uint8Array();

export const lengthOf = (pieces: readonly Uint8Array[]): number => pieces.reduce((sum, { length }) => sum + length, 0);

function varintOf(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...varintOf(Math.floor(value / 128))];
}

/** Encodes integers as the content of a packed field, or returns undefined if one is negative. */
export function packedVarints(values: Int32Array): Uint8Array | undefined {
  const bytes = new Uint8Array(5 * values.length);
  let length = 0;
  for (let at = 0; at < values.length; at++) {
    let value = values[at];
    if (value < 0) return undefined;
    for (; value >= 128; value >>>= 7) bytes[length++] = 128 | (value & 127);
    bytes[length++] = value;
  }
  return bytes.slice(0, length);
}

export const varintField = (number: number, value: number): Uint8Array =>
  Uint8Array.of(...varintOf(number * 8 + VARINT), ...varintOf(value));

/** Encodes a length-delimited field (a string or a message) as a list of byte arrays, without copying `content`. */
export function delimitedField(number: number, content: readonly Uint8Array[]): Uint8Array[] {
  return [Uint8Array.of(...varintOf(number * 8 + DELIMITED), ...varintOf(lengthOf(content))), ...content];
}
