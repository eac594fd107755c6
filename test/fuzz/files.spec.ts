import { gzipSync } from 'node:zlib';
import { TableError } from '../../src/compute/tables/errors.js';
import { expectNoFaults, mutateBytes, pick, TIME_LIMIT_MS } from '../support/fuzzing.js';
import { parquet, xlsx, zip } from '../support/table-formats.js';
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
    ];
    const inCell = (random) =>
      xlsx(
        [
          ['a', 'b'],
          [1, [String(mutateBytes(random, 't="s" s="1"')), String(mutateBytes(random, '<f>A1</f><v>0</v>'))]],
        ],
        { shared: ['<t>x</t>'] },
      );
    await expectNoFaults(async (random) => {
      const content =
        random.next() < 0.1 ? inCell(random) : mutateBytes(random, pick(random, [...texts, ...containers]));
      const error = await read(content, pick(random, OPTIONS)).then(
        () => undefined,
        (thrown) => thrown,
      );
      return error && !(error instanceof TableError) && `${error.stack}`;
    });
  },
  TIME_LIMIT_MS,
);
