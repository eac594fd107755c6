import fc from 'fast-check';
import { read, seconds } from '../../../../test/support/table-reading.js';
import { numberReader, stringReader } from '../values/value-reader.js';
import { parseRows } from './parse-rows.js';

describe('random tables in random dialects', () => {
  const dialects = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    encoding: fc.constantFrom('utf8', 'utf16le', 'latin1'),
    locale: fc.constantFrom('en-US', 'de-DE', 'fr-CH', 'en-GB'),
    nullWord: fc.constantFrom('', 'NA', 'null', '?', ' '),
    title: fc.boolean(),
    quoteAll: fc.boolean(),
    header: fc.constantFrom('plain', 'units', 'codes', 'survey'),
    footer: fc.constantFrom('', 'Source: a register', '(7 rows)'),
    total: fc.boolean(),
    lastDelimiter: fc.boolean(),
    escape: fc.constantFrom('""', '\\"'),
  });
  const words = fc.string({ unit: fc.constantFrom(...'ab é,;|\t"\n'), maxLength: 8 }).map((text) => `w${text}z`);
  const row = fc.tuple(
    fc.option(fc.integer()),
    fc.option(fc.integer().map((value) => value / 1000)),
    fc.option(fc.double({ noNaN: true, min: -1e15, max: 1e15 }).map((value) => value + 0)),
    fc.option(fc.boolean()),
    fc.option(fc.integer({ min: -10_000, max: 30_000 }).map((days) => new Date(days * 86_400_000).toISOString())),
    fc.option(words),
  );
  /** This row makes the decimal mark and the date order unambiguous. */
  const firstRow = [1, 1234.5, 0.5, true, '2020-01-25T00:00:00.000Z', 'word'];
  const names = ['count', 'amount', 'ratio', 'flag', 'day', 'note'];

  function write(rows, { delimiter, lineEnd, encoding, locale, nullWord, title, quoteAll, ...form }) {
    const spellings = [
      String,
      (value) => value.toLocaleString(locale).replaceAll('\u202f', ' '),
      (value) => String(value).replace('.', (0.5).toLocaleString(locale)[1]),
      (value) => String(value).toUpperCase(),
      (value) => new Date(value).toLocaleDateString(locale, { timeZone: 'UTC' }),
      String,
    ];
    const field = (text) =>
      quoteAll || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', form.escape)}"` : text;
    const cells = rows.map((values) => values.map((value, at) => (value === null ? nullWord : spellings[at](value))));
    const header = {
      plain: [names],
      units: [names, ['pcs', 'EUR', '%', '', '', '']],
      codes: [names.map((_, at) => `V${at + 1}`), names],
      survey: [names, names.map((name) => `Your ${name}?`), names.map((name) => `{"ImportId":"${name}"}`)],
    }[form.header];
    const sum = rows.reduce((total, [count]) => total + (count ?? 0), 0);
    const hasTotal = form.total && rows.filter(([count]) => count).length > 1 && rows.length > 2 && sum !== 0;
    const body = [...cells, ...(hasTotal ? [[String(sum), '', '', '', '', 'Total']] : [])];
    const join = (line) => line.map(field).join(delimiter);
    const lines = [
      ...(title ? ['Monthly report', ''] : []),
      ...[...header, ...body].map((line) => join(line) + (form.lastDelimiter ? delimiter : '')),
      ...(form.footer ? ['', form.footer] : []),
    ];
    return Buffer.from(lines.join(lineEnd) + lineEnd, encoding);
  }

  it('are read back as written, by uploads and by predictions alike', async () => {
    const rowLists = fc.array(row.filter((values) => values.some((value) => value !== null)));
    const property = fc.asyncProperty(rowLists, dialects, dialects, async (otherRows, upload, prediction) => {
      const rows = [firstRow, ...otherRows];
      const expected = names.map((name, at) =>
        rows.map(({ [at]: value }) => {
          if (name === 'note') return value ?? '';
          return value === null ? NaN : name === 'day' ? seconds(value) : Number(value);
        }),
      );
      const table = await read(write(rows, upload));
      expect([table.names, table.values]).toEqual([names, expected]);

      const body = parseRows(write(rows, prediction), { names, dialect: table.dialect });
      const ownCells = parseRows(write(rows, upload), { names, dialect: table.dialect }).rows;
      table.columns.forEach((column, at) => {
        const reader = (spelling?) => (column.name === 'note' ? stringReader(column) : numberReader(column, spelling));
        expect(rows.map((values) => reader()(values[at]))).toEqual(expected[at]);
        expect(ownCells.map((cells) => reader()(cells[at]))).toEqual(expected[at]);
        expect(body.rows.map((cells) => reader(body.spellings[at])(cells[at]))).toEqual(expected[at]);
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});
