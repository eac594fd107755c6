import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parquet, STYLES, xlsx } from '../../../../test/support/table-formats.js';
import { folder, seconds, sourcePath } from '../../../../test/support/table-reading.js';
import { limits, setLimits } from '../../../shared/limits.js';
import { numberReader } from '../values/value-reader.js';
import { openBody } from './open-body.js';
import { expectedRows } from './parse-rows.js';
import { readOptionsSchema } from './records/read-options.js';

/** Returns the values that a model gets from a body, if its one input is `x`. */
async function valuesOf(content, type, rules = {}, query = {}, dialect = null) {
  const reading = { nullValues: [], ...rules };
  const signature = { numbers: [{ name: 'x', type }], strings: [] };
  const expected = expectedRows(signature, { names: ['x'], dialect, numbers: [reading] });
  writeFileSync(sourcePath, content);
  const request = { sourcePath, folder: mkdtempSync(join(folder, 'body-')), expected, threads: 1 };
  const { rows, spellings } = JSON.parse(await openBody({ ...request, options: readOptionsSchema.parse(query) }));
  return rows.map(([cell]) => numberReader({ type, reading }, spellings[0])(cell));
}

const sheet = (cells, settings?) => xlsx([['X', 'id'], ...cells.map((cell, row) => [cell, row])], settings);

it("takes a format's own numbers as they are, whatever the decimal mark in training", async () => {
  const german = { decimal: ',', thousands: '.' };
  for (const content of [sheet([1.234]), '[{"x": 1.234}]', await parquet('SELECT 1.234::DOUBLE x')]) {
    expect(await valuesOf(content, 'number', german)).toEqual([1.234]);
  }
});

it("reads a workbook's dates and errors as an upload does", async () => {
  const cells = [
    [`s="${STYLES.date}"`, '<v>43831</v>'],
    ['t="e"', '<v>#N/A</v>'],
  ];
  expect(await valuesOf(sheet(cells), 'date')).toEqual([seconds('2020-01-01'), NaN]);
});

it("counts serial dates in the body's own system", async () => {
  const day = [seconds('2020-01-01')];
  expect(await valuesOf(sheet([42369], { date1904: true }), 'date', { serialDates: 1900 })).toEqual(day);
  expect(await valuesOf('x\n43831\n', 'date', {}, { types: 'x:date' })).toEqual(day);
  expect(await valuesOf('x\n43831\n', 'date')).toEqual([undefined]);
});

it.each([
  ['number', '-200.0', { nullValues: '-200' }, NaN],
  ['number', '1.234', { decimal: ',' }, 1234],
  ['date', '01/02/2020', { dateFormat: 'dmy' }, seconds('2020-02-01')],
  ['timestamp', '2020-01-01T10:00+02:00', { offsets: 'ignore' }, seconds('2020-01-01T10:00Z')],
])('reads the %s %s with %j', async (type, cell, query, value) => {
  expect(await valuesOf(`x;id\n${cell};1\n`, type, {}, query)).toEqual([value]);
});

it('stops unpacking soon, and restores the limits', async () => {
  const before = { ...limits };
  setLimits({ ...limits, MAX_BODY_MB: 1 });
  try {
    await expect(valuesOf(gzipSync(Buffer.alloc(17 << 20, 'x\n')), 'number')).rejects.toMatchObject({ status: 413 });
    expect(limits.MAX_UNPACKED_MB).toBe(before.MAX_UNPACKED_MB);
  } finally {
    setLimits(before);
  }
});

it("reads the sheet that has the model's columns, and of several the one that it was trained on", async () => {
  const otherSheets = [
    {
      name: 'Lookup',
      rows: [
        ['code', 'size'],
        [1, 2],
        [3, 4],
        [5, 6],
      ],
    },
    {
      name: 'Small',
      rows: [
        ['x', 'id'],
        [9, 1],
      ],
    },
  ];
  const content = sheet([7, 8], { otherSheets });
  expect(await valuesOf(content, 'number')).toEqual([7, 8]);
  expect(await valuesOf(content, 'number', {}, {}, { sheet: 'Small' })).toEqual([9]);
  expect(await valuesOf(content, 'number', {}, { sheet: 'Data' }, { sheet: 'Small' })).toEqual([7, 8]);
});

it("finds a sheet's header by the model's names", async () => {
  expect(
    await valuesOf(
      xlsx([
        ['Order', 'Item'],
        ['x', 'id'],
        [7, 1],
        [8, 2],
        [5, 3],
      ]),
      'number',
    ),
  ).toEqual([7, 8, 5]);
});
