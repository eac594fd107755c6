import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { RecordScanner } from './record-scanner.js';

it('agrees with csv-parse wherever the chunks are cut', () => {
  const field = fc.string({ unit: fc.constantFrom(...'a,"\r\né\\'), maxLength: 5 });
  const tables = fc.array(fc.tuple(field, field), { minLength: 1 });
  const property = fc.property(tables, fc.constantFrom('\n', '\r\n', '\r'), fc.nat(6), (rows, lineEnd, extra) => {
    const quoted = (text) => (/[,"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    const bytes = Buffer.from(rows.map((row) => row.map(quoted).join()).join(lineEnd));
    const size = extra + 1;
    const chunks = Array.from({ length: bytes.length }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
    const scanner = new RecordScanner(chunks, ',');
    const scanned = [];
    while (scanner.next()) scanned.push(scanner.texts());
    expect(scanned).toEqual(parse(bytes).map((row) => row.map((text) => text.trim())));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
