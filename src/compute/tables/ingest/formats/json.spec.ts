import fc from 'fast-check';
import { expectRefusal, read, seconds } from '../../../../../test/support/table-reading.js';
import { jsonValues } from './json-items.js';
import { textLines } from './text-lines.js';
import { membersOf } from './json-members.js';

it('gives every key a column and every object a row', async () => {
  const lines = ['{"b":1,"2020":"x\\ty\\n\\"z\\""}', '', '{}', '{"__proto__":true,"b":NaN,"on":"2020-01-31"}'];
  expect(await read(lines.join('\r\n'))).toMatchObject({
    names: ['b', '2020', '__proto__', 'on'],
    values: [
      [1, NaN, NaN],
      ['x\ty\n"z"', '', ''],
      [NaN, NaN, 1],
      [NaN, NaN, seconds('2020-01-31')],
    ],
    dialect: { format: 'jsonl', compression: null, encoding: 'utf-8', delimiter: null, header: null, skipRows: null },
    codes: [],
  });
});

it('keeps long integers, strings and nested values as written', async () => {
  const line = (last) =>
    `{"id":922337203685477580${last},"code":"007","n":"12","more":{"a b": [922337203685477580${last}, "}"]}}\n`;
  const table = await read(line(6) + line(7));
  expect(table.columns[0]).toMatchObject({ type: 'integer', distinct: 2 });
  expect(table.values.slice(1).map(([first]) => first)).toEqual(['007', '12', '{"a b":[9223372036854775806,"}"]}']);
  expect(table.codes).toEqual(['type_converted', 'numbers_kept_as_written']);
});

const objects = [{ a: 1, b: 'x]' }, { a: 2 }];
it.each([
  JSON.stringify(objects),
  Buffer.from(`\ufeff${JSON.stringify(objects, null, 2)}`, 'utf16le'),
  objects.map((object) => JSON.stringify(object, null, 2)).join('\n'),
])('reads an array or formatted objects (%#)', async (content) => {
  expect(await read(content)).toMatchObject({
    values: [
      [1, 2],
      ['x]', ''],
    ],
    dialect: { format: 'json' },
  });
});

it('obeys the options, and never takes a JSON fraction for thousands', async () => {
  const content = '{"a":1.234,"b":"1.234","c":"01/02/2020"}\n{"a":-200,"b":"2,5","c":null}';
  const query = { columns: 'x,y,z', types: 'y:number', decimal: ',', dateFormat: 'dmy', nullValues: '-200' };
  expect((await read(content, query)).values).toEqual([
    [1.234, NaN],
    [1234, 2.5],
    [seconds('2020-02-01'), NaN],
  ]);
});

it('skips bad lines on request, and names lines as the file counts them', async () => {
  const table = await read('{"a":\n{"a":1}\n{"a":2}\n\n[3]\n{"a":"oops"}\n{"a":4}', { onBadRow: 'skip' });
  expect(table.messages.bad_rows_skipped).toMatch(/lines 1, 5\./);
  expect(table.messages.stray_values).toMatch(/row 3 \(line 6\)/);
});

it.each([
  ['bad_json', '{"a":1}\n{"a":', {}, /Line 2 is not valid JSON.*onBadRow/],
  ['bad_json', '{"a":1,"a":2}', {}, /repeats a key/],
  ['bad_json', '[{"a":1},5]', {}, /Item 2.*not an object/],
  ['bad_json', '[{"a":1},{"a":2}', { onBadRow: 'skip' }, /cut short/],
  ['bad_json', '[{"a":1}]\n[{"a":2}]', {}, /more text, on line 2/],
  ['no_rows', '[]', {}, /no rows/],
  ['bad_option', '{"a":1}', { header: 'true' }, /header option does not apply/],
])('refuses with %s (%#)', async (code, content, query, message) => {
  await expectRefusal(code, content, query, message);
});

it('splits random objects as JSON.parse does, wherever chunks end', () => {
  const tables = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2, stringUnit: 'binary' })), {
    maxLength: 4,
  });
  const property = fc.property(tables, fc.integer({ min: 1, max: 9 }), (rows, size) => {
    const chunked = (text) =>
      function* () {
        const bytes = Buffer.from(text);
        for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
      };
    const lines = rows.map((row) => JSON.stringify(row));
    const rebuilt = (items) =>
      [...items].map(
        ({ text }) =>
          `{${membersOf(text.trim())
            .map((member) => member.join(':'))
            .join()}}`,
      );
    expect(rebuilt(textLines(chunked(lines.join('\r\n'))))).toEqual(lines);
    expect(rebuilt(jsonValues(chunked(`[ ${lines.join(' ,\n')} ]`), true))).toEqual(lines);
    expect(rebuilt(jsonValues(chunked(lines.join('\n')), false))).toEqual(lines);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
