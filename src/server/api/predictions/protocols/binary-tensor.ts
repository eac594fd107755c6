import { quote } from '../../../../shared/messages.js';
import { invalidBody } from './request-reader.js';

type Reader = [bytes: number, read: (data: Buffer, at: number) => unknown];

/** As in JSON, an integer that a double cannot hold is a string. */
const exact = (value: bigint): number | string => (Number.isSafeInteger(Number(value)) ? Number(value) : String(value));

const READERS = new Map<string, Reader>([
  ['BOOL', [1, (data, at) => data[at] !== 0]],
  ...[1, 2, 4].flatMap((bytes): [string, Reader][] => [
    [`INT${8 * bytes}`, [bytes, (data, at) => data.readIntLE(at, bytes)]],
    [`UINT${8 * bytes}`, [bytes, (data, at) => data.readUIntLE(at, bytes)]],
  ]),
  ['INT64', [8, (data, at) => exact(data.readBigInt64LE(at))]],
  ['UINT64', [8, (data, at) => exact(data.readBigUInt64LE(at))]],
  ['FP32', [4, (data, at) => data.readFloatLE(at)]],
  ['FP64', [8, (data, at) => data.readDoubleLE(at)]],
]);

const cutShort = (name: string) => invalidBody(`The binary data of the input ${quote(name)} ends within a value.`);

/** Decodes a BYTES tensor, in which each string has a four-byte little-endian length prefix. */
function readStrings(name: string, data: Buffer): string[] {
  const strings: string[] = [];
  for (let at = 0; at < data.length;) {
    const end = at + 4 > data.length ? Infinity : at + 4 + data.readUInt32LE(at);
    if (end > data.length) throw cutShort(name);
    strings.push(data.toString('utf8', at + 4, end));
    at = end;
  }
  return strings;
}

/** Decodes the binary tensor extension, which Triton's and KServe's clients send by default. NaN is a missing value. */
export function readBinaryTensor(name: string, datatype: string, data: Buffer): unknown[] {
  if (datatype === 'BYTES') return readStrings(name, data);
  const [bytes, read] = READERS.get(datatype) ?? [];
  if (!bytes || !read)
    throw invalidBody(
      `The input ${quote(name)} has the datatype ${quote(datatype)}. Use BYTES or one of ${[...READERS.keys()].join(', ')}.`,
    );
  if (data.length % bytes !== 0) throw cutShort(name);
  return Array.from({ length: data.length / bytes }, (_, at) => read(data, at * bytes)).map((value) =>
    Number.isNaN(value) ? null : value,
  );
}
