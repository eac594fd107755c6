import { gzipSync } from 'node:zlib';
import { TableError } from '../../src/compute/tables/errors.js';
import { expectNoFaults, mutateBytes, pick, TIME_LIMIT_MS } from '../support/fuzzing.js';
import { fixture, ods, parquet, xlsx, zip } from '../support/table-formats.js';
import { read } from '../support/table-reading.js';
import { homes, toCsv } from '../support/tables.js';

const rows = homes(6).map((home, at) => ({
  ...home,
  sold: `2020-0${at + 1}-15 10:30`,
  note: 'a "quoted", long\nnote',
}));
const OPTIONS = [
  {},
  {},
  {},
  { onBadRow: 'skip' },
  { header: 'false' },
  { types: '*:number' },
  { types: '*:text' },
  { decimal: ',' },
  { skipRows: '2' },
  { sheet: '2' },
  { jsonPath: 'data' },
];

test(
  'a damaged file is read, or refused as the fault of the file',
  async () => {
    const csv = toCsv(rows);
    const texts = [
      csv,
      'Report\r\n\r\nday;amount;id\r\n13.01.2020;1.234,5;007\r\n14.01.2020;NA;008\r\n',
      Buffer.from(`\ufeff${csv.replaceAll(',', '\t')}`, 'utf16le'),
      rows.map((row) => JSON.stringify(row)).join('\n'),
      JSON.stringify(rows),
      JSON.stringify({ count: 6, data: rows }),
      JSON.stringify({ a: { 0: 1, 1: 2 }, date: { 0: 1580428800000, 1: null } }),
      JSON.stringify({
        columns: ['a', 'b'],
        index: ['p', 'q'],
        data: [
          [1, 'x'],
          [2, null],
        ],
      }),
      Buffer.from('\xe3\xee\xf0\xee\xe4;n\n\xcc\xee\xf1\xea\xe2\xe0;1\n\xca\xe0\xe7\xe0\xed\xfc;2\n', 'latin1'),
    ];
    const containers = [
      gzipSync(csv),
      zip({ 'a.csv': csv }, 0),
      xlsx([
        ['a', 'b'],
        [1, 'x'],
        [2, true],
      ]),
      await parquet(`SELECT range AS a, 'x' || range AS b, [1.5] AS c FROM range(9)`),
      ...['sales.xls', 'sales.ods', 'lz4.parquet', 'split.parquet'].map(fixture),
    ];
    const inCell = (random) =>
      xlsx(
        [
          ['a', 'b'],
          [1, [String(mutateBytes(random, 't="s" s="1"')), String(mutateBytes(random, '<f>A1</f><v>0</v>'))]],
        ],
        { shared: ['<t>x</t>'] },
      );
    // Damage to a zip archive fails its checksum, so these change the XML before it is packed.
    const inMerge = (random) =>
      xlsx(
        [
          ['a', 'b'],
          [1, 2],
          [null, 3],
        ],
        { merges: [String(mutateBytes(random, 'A2:A3'))] },
      );
    const odsCell =
      'office:value-type="float" office:value="1" table:number-columns-repeated="2" table:number-rows-spanned="2"';
    const odsRow = `<table:table-row table:number-rows-repeated="3"><table:table-cell ${odsCell}/></table:table-row>`;
    const inOds = (random) => ods(`<table:table>${mutateBytes(random, odsRow)}</table:table>`);
    await expectNoFaults(async (random) => {
      const content =
        random.next() < 0.2
          ? pick(random, [inCell, inMerge, inOds])(random)
          : mutateBytes(random, pick(random, [...texts, ...containers]));
      const error = await read(content, pick(random, OPTIONS)).then(
        () => undefined,
        (thrown) => thrown,
      );
      return error && !(error instanceof TableError) && `${error.stack}`;
    });
  },
  TIME_LIMIT_MS,
);
