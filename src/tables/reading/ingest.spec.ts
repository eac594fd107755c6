import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { loadColumns } from '../load-columns.js';
import { numberReader, stringReader } from '../values/value-reader.js';
import { ingestFile } from './ingest.js';
import { parseRows } from './parse-rows.js';
import { readOptionsSchema } from './read-options.js';

const folder = mkdtempSync(join(tmpdir(), "tables's-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function read(content, query = {}) {
  const [sourcePath, parquetPath, scratchDir] = ['source', 'table.parquet', 'scratch'].map((name) =>
    join(folder, name),
  );
  writeFileSync(sourcePath, content);
  const options = readOptionsSchema.parse(query);
  const summary = await ingestFile({ sourcePath, parquetPath, scratchDir, options, threads: 2 });
  const names = summary.columns.map(({ name }) => name);
  const values = (await loadColumns(parquetPath, summary.columns, names, 2)).map((column) =>
    column.kind === 'numbers' ? [...column.values] : [...column.codes].map((code) => column.dictionary[code]),
  );
  const types = summary.columns.map(({ type }) => type);
  return { ...summary, names, types, values, codes: summary.warnings.map(({ code }) => code) };
}

const seconds = (iso) => Date.parse(iso) / 1000;
const column = (cells) => `id;x\n${cells.map((cell, row) => `${row};${cell}\n`).join('')}`;
const range = (length, cell) => Array.from({ length }, (_, index) => cell(index));

describe('the form of a file', () => {
  const plain = 'name,size\nZoë €,1.5\nBo,2\n';
  it.each([
    ['a byte-order mark', `\ufeff${plain}`, []],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le'), []],
    ['UTF-16 big-endian without a mark', Buffer.from(plain, 'utf16le').swap16(), []],
    ['Windows-1252', Buffer.from(plain.replace('€', '\x80'), 'latin1'), ['encoding_guessed']],
    ['semicolons and decimal commas', 'name;size\nZoë €;1,5\nBo;2', []],
    ['tabs', plain.replaceAll(',', '\t'), []],
    ['a sep= line', `sep=:\n${plain.replaceAll(',', ':')}`, []],
    ['mixed line ends', 'name,size\rZoë €,1.5\r\nBo,2\n\n', []],
    ['titles', `Sizes\nAs of "May\n\n${plain}`, ['title_skipped']],
    ['a padded title', `Sizes,\n,\n${plain}`, ['title_skipped']],
    ['blank rows', 'name,size\n\nZoë €,1.5\n,\nBo,2\n', ['blank_rows_skipped']],
    ['empty trailing columns', plain.replaceAll('\n', ',,\n'), []],
    ['spaces', ' name , size\n "Zoë €" , 1.5 \nBo\u00a0,2\n', []],
    ['a repeated header', 'name,size\nZoë €,1.5\nname,size\nBo,2\n', ['repeated_headers_skipped']],
  ])('reads %s', async (_, content, codes) => {
    const values = [
      ['Zoë €', 'Bo'],
      [1.5, 2],
    ];
    expect(await read(content)).toMatchObject({ names: ['name', 'size'], values, codes });
    expect(parseRows(Buffer.from(content), { names: ['name', 'size'], dialect: null }).rows).toHaveLength(2);
  });

  it('keeps quotes and line breaks in values', async () => {
    const { values } = await read('x,n\n"a ""b""\r\nc",1\n"Big" Joe,2\n5" disk,3\n"a \\"b\\" c",4\n');
    expect(values[0]).toEqual(['a "b"\r\nc', '"Big" Joe', '5" disk', 'a "b" c']);
  });

  it('treats names as data', async () => {
    const { names } = await read('a,A,a,,__proto__,"x""; --",a_2\n1,2,3,4,5,6,7\n');
    expect(names).toEqual(['a', 'A', 'a_3', 'column4', '__proto__', 'x"; --', 'a_2']);
  });

  it('tells a header from a row', async () => {
    expect(await read('5,x\n7,y\n')).toMatchObject({
      names: ['column1', 'column2'],
      rowCount: 2,
      codes: ['no_header'],
    });
    expect(await read('5,x\n7,y\n', { columns: 'n,w' })).toMatchObject({ names: ['n', 'w'], rowCount: 2, codes: [] });
    expect((await read('land,2019,2020\nPeru,5,9\n')).names).toEqual(['land', '2019', '2020']);
    expect((await read('price\n1,5\n2,25\n')).values).toEqual([[1.5, 2.25]]);
  });

  it('warns when whole lines are one value', async () => {
    expect((await read('"a,b"\n"1,2"\n')).codes).toEqual(['single_column']);
  });

  it('warns of a totals row', async () => {
    expect(await read('who,n\na,1\nb,2\nTotal,3\n')).toMatchObject({ rowCount: 3, codes: ['totals_row'] });
  });
});

describe('types', () => {
  const day = seconds('2020-01-25');
  it.each([
    [['1', '-2', 'NA', ' ', '?'], 'integer', [1, -2, NaN, NaN, NaN], []],
    [['1.234,5', '2.000', '3,5'], 'number', [1234.5, 2000, 3.5], ['number_format_guessed']],
    [['1,234.5', '2,000', '1 000', '12,34,567'], 'number', [1234.5, 2000, 1000, 1234567], []],
    [['$5', '($2.50)'], 'number', [5, -2.5], ['unit_dropped', 'negatives_guessed']],
    [['1e3', '-inf', 'NaN', '1e999'], 'number', [1000, NaN, NaN, NaN], ['infinite_values']],
    [['1', '2', 'oops', '4'], 'integer', [1, 2, NaN, 4], ['stray_values']],
    [['1', '2', 'a', 'b'], 'category', ['1', '2', 'a', 'b'], ['mixed_values']],
    [['007', '12'], 'category', ['007', '12'], ['numbers_kept_as_written']],
    [['TRUE', 'false', ''], 'boolean', [1, 0, NaN], []],
    [['Yes', 'no'], 'category', ['Yes', 'no'], []],
    [['Gd', 'NA', 'None'], 'category', ['Gd', '', 'None'], ['null_words_missing', 'null_words_kept']],
    [['US', 'NA', 'DE'], 'category', ['US', 'NA', 'DE'], ['null_words_kept']],
    [['it rained all day', 'the sun came out'], 'text', ['it rained all day', 'the sun came out'], []],
    [['25/01/2020', '2020-01-25', 'Jan 25, 2020', '25-JAN-2020'], 'date', [day, day, day, day], []],
    [['1/25/2020 1:00 PM', '2020-01-25T01:00:00.5+01:00'], 'timestamp', [day + 13 * 3600, day + 0.5], []],
  ])('reads %j as %s', async (cells, type, values, codes) => {
    const table = await read(column(cells));
    expect([table.types[1], table.values[1], table.codes]).toEqual([type, values, codes]);
  });

  it('keeps 64-bit ids apart', async () => {
    const { columns } = await read(column(['9223372036854775807', '9223372036854775806', '']));
    expect(columns[1]).toMatchObject({ type: 'integer', distinct: 2, missing: 1 });
  });

  it('decides over the whole column and keeps the order of rows', async () => {
    const rows = range(20_000, (row) => `${row},${row},${row % 7},k${row % 3},\n`);
    const { types, values, columns } = await read(`id,a,b,c,\n${rows.join('')}20000,0.5,007,,late\n`);
    expect(types).toEqual(['integer', 'number', 'category', 'category', 'category']);
    expect(values[0]).toEqual(range(20_001, (row) => row));
    expect(values.map((cells) => cells.at(-1))).toEqual([20_000, 0.5, '007', '', 'late']);
    expect(columns.map(({ distinct }) => distinct)).toEqual([20_001, 20_001, 8, 3, 1]);
  });

  it('obeys the options', async () => {
    expect((await read(column(['1,234']), { decimal: ',' })).values[1]).toEqual([1.234]);
    expect((await read(column(['01/02/2020']), { dateFormat: 'DD/MM/YYYY' })).values[1]).toEqual([
      seconds('2020-02-01'),
    ]);
    expect((await read(column(['-200,0', '1,5']), { nullValues: '-200' })).values[1]).toEqual([NaN, 1.5]);
    expect((await read(column(['NA', 'Gd']), { nullValues: '' })).values[1]).toEqual(['NA', 'Gd']);
    expect((await read(column(['007']), { types: '*:text,x:integer' })).values).toEqual([['0'], [7]]);
    expect((await read(column(['2.0']), { types: 'x:integer' })).values[1]).toEqual([2]);
    const skipped = await read('a,b\n1,2\n3\n"4,5\n6,7\n', { onBadRow: 'skip' });
    expect(skipped.values[0]).toEqual([1, 6]);
    expect(skipped.warnings[0].message).toBe('Skipped 2 malformed rows: lines 3, 4.');
  });
});

it.each([
  ['empty_file', ' \n', {}, /empty/],
  ['no_rows', 'a,b\n', {}, /header on line 1/],
  ['unclosed_quote', 'a,b\n"x\ny",1\n"z,2\nw,3\n', {}, /line 4/],
  ['unclosed_quote', 'a,b\n"x,1\n"y",2\n', {}, /line 2/],
  ['ragged_row', 'a,b\n1,2\n3,4,\n5,6\n', {}, /Line 3 has 3 fields.*onBadRow/],
  ['ragged_row', 'a,b\n1,2,3\n4,5,6\n', {}, /Line 2/],
  ['ragged_row', `a,b\n${'1,2\n'.repeat(90_000)}3\n`, {}, /Line 90002 has 1 field/],
  ['unsupported_format', gzipSync('a,b\n1,2\n'), {}, /gzip/],
  ['ambiguous_date', column(['01/02/2020']), {}, /line 2.*dateFormat/],
  ['ambiguous_date', column(['20-01-31', '21-02-03']), {}, /year first or last/],
  ['mixed_date_order', column(['13/02/2020', '02/13/2020']), {}, /day first/],
  ['ambiguous_number', column(['1,234']), {}, /line 2.*decimal=/],
  ['wrong_type', column(['1.5']), { types: 'x:integer' }, /"1.5" on line 2/],
  ['bad_option', column(['1']), { types: 'idd:text' }, /nearest is "id"/],
])('refuses with %s (%#)', async (code, content, query, message) => {
  await expect(read(content, query)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect(readdirSync(folder, { recursive: true }).filter((name) => String(name).includes('spill'))).toEqual([]);
});

describe('random tables in random dialects', () => {
  const dialects = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    encoding: fc.constantFrom('utf8', 'utf16le', 'latin1'),
    locale: fc.constantFrom('en-US', 'de-DE', 'fr-CH', 'en-GB'),
    nullWord: fc.constantFrom('', 'NA', 'null', '?', ' '),
    title: fc.boolean(),
    quoteAll: fc.boolean(),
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
  /** It settles the decimal mark and the order of dates. */
  const firstRow = [1, 1234.5, 0.5, true, '2020-01-25T00:00:00.000Z', 'word'];
  const names = ['count', 'amount', 'ratio', 'flag', 'day', 'note'];

  function write(rows, { delimiter, lineEnd, encoding, locale, nullWord, title, quoteAll }) {
    const spellings = [
      String,
      (value) => value.toLocaleString(locale).replaceAll('\u202f', ' '),
      (value) => String(value).replace('.', (0.5).toLocaleString(locale)[1]),
      (value) => String(value).toUpperCase(),
      (value) => new Date(value).toLocaleDateString(locale, { timeZone: 'UTC' }),
      String,
    ];
    const field = (text) =>
      quoteAll || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
    const cells = rows.map((values) => values.map((value, at) => (value === null ? nullWord : spellings[at](value))));
    const lines = [
      ...(title ? ['Monthly report', ''] : []),
      ...[names, ...cells].map((line) => line.map(field).join(delimiter)),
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
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });
});
