import { damaged } from '../damage.js';

const [HEADER_TABLES, HEADER_BYTES, ENTRY_BYTES, SMALL_SECTOR_BYTES] = [76, 512, 128, 64];
/** Sector numbers from this one on are marks, such as the end of a chain. */
const FIRST_MARK = 0xffff_fffa;

function* numbersIn(bytes: Buffer): Iterable<number> {
  for (let at = 0; at + 4 <= bytes.length; at += 4) yield bytes.readUInt32LE(at);
}

/** Joins a chain of sectors. `table` holds each sector's successor. */
function chain(sectors: Buffer, size: number, table: Buffer, first: number): Buffer {
  const parts: Buffer[] = [];
  for (let id = first; id < FIRST_MARK; id = table.readUInt32LE(id * 4)) {
    if (Math.max(id, parts.length) * size >= sectors.length) throw damaged('workbook', 'a part of it is missing');
    parts.push(sectors.subarray(id * size, (id + 1) * size));
  }
  return Buffer.concat(parts);
}

/** Opens Microsoft's compound file, the container of old Office documents, and returns a reader of its named streams. */
export function openCompoundFile(file: Buffer): (name: string) => Buffer | undefined {
  if (file.length < HEADER_BYTES) throw damaged('workbook', 'its header is incomplete');
  const size = file.readUInt16LE(30) === 12 ? 4096 : 512;
  const sectors = file.subarray(size);
  const sector = (id: number) => sectors.subarray(id * size, (id + 1) * size);
  const tableIds = [...numbersIn(file.subarray(HEADER_TABLES, HEADER_BYTES))];
  for (let id = file.readUInt32LE(68); id < FIRST_MARK && tableIds.length * size < file.length;) {
    tableIds.push(...numbersIn(sector(id).subarray(0, -4)));
    id = sector(id).readUInt32LE(size - 4);
  }
  const table = Buffer.concat(tableIds.map(sector));
  const read = (first: number) => chain(sectors, size, table, first);
  const directory = read(file.readUInt32LE(48));
  return (name) => {
    const wanted = Buffer.from(`${name}\0`, 'utf16le');
    for (let at = 0; at < directory.length; at += ENTRY_BYTES) {
      if (!directory.subarray(at, at + wanted.length).equals(wanted)) continue;
      const [first, length] = [directory.readUInt32LE(at + 116), directory.readUInt32LE(at + 120)];
      if (length >= file.readUInt32LE(56)) return read(first).subarray(0, length);
      // Short streams share the stream of the first entry, in smaller sectors.
      const small = read(directory.readUInt32LE(116));
      return chain(small, SMALL_SECTOR_BYTES, read(file.readUInt32LE(60)), first).subarray(0, length);
    }
    return undefined;
  };
}
