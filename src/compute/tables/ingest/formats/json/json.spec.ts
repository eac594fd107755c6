import fc from 'fast-check';
import { expectRefusal, read, seconds } from '../../../../../../test/support/table-reading.js';
import { jsonValues } from './items.js';
import { textLines } from '../text-lines.js';
import { membersOf } from './members.js';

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

describe('documents', () => {
  const records = [
    { a: 1, b: 'x"],' },
    { a: 2, b: null },
    { a: 5, b: 'é' },
  ];
  const arrays = records.map(Object.values);
  const keyed = (labels, values) => Object.fromEntries(labels.map((label, at) => [label, values[at]]));
  const lists = { a: records.map(({ a }) => a), b: records.map(({ b }) => b) };
  const columns = (labels) => ({ a: keyed(labels, lists.a), b: keyed(labels, lists.b) });
  const schema = { fields: [{ name: 'index', type: 'integer' }, { name: 'a' }, { name: 'b' }], primaryKey: ['index'] };
  const readJson = (value, query) => read(JSON.stringify(value), query);

  it.each([
    ['under data', { count: 3, data: records, errors: [] }],
    ['nested under any key', { meta: { page: 1 }, answer: { links: [{ u: 1 }, { u: 2 }], sales: records } }],
    ['columns', columns([0, 2, 7])],
    ['index', keyed([0, 1, 2], records)],
    ['split', { columns: ['a', 'b'], index: [0, 1, 2], data: arrays }],
    ['table', { schema, data: records.map((record, index) => ({ index, ...record })) }],
    ['lists', lists],
    ['lists beside metadata', { latitude: 52.5, hourly: lists }],
    ['arrays below a header', [['a', 'b'], ...arrays]],
  ])('reads a table as its records: %s', async (_, document) => {
    const { names, values } = await readJson(records);
    const codes = Array.isArray(document) ? [] : ['json_unwrapped'];
    for (const indent of [0, 2]) {
      expect(await read(JSON.stringify(document, null, indent))).toMatchObject({ names, values, codes });
    }
  });

  it('keeps row labels that are more than numbers, and tells the orient by where types mix', async () => {
    for (const document of [columns([...'pqr']), keyed([...'pqr'], records)]) {
      expect(await readJson(document)).toMatchObject({ names: ['index', 'a', 'b'], rowCount: 3 });
    }
  });

  it('reads columns that span many chunks side by side', async () => {
    const rows = [...Array(3000).keys()];
    const texts = rows.map((row) => `"é\\${row}`);
    expect((await readJson({ n: { ...rows }, text: { ...texts } })).values).toEqual([rows, texts]);
  });

  it("reads pandas' epoch milliseconds as dates, but no other large numbers", async () => {
    const [day, time] = [seconds('2020-01-31'), seconds('2020-01-31T10:00:01Z')];
    const document = {
      due: { 0: day * 1000 },
      created_at: { 0: time * 1000 },
      ean: { 0: time * 1000 },
      time: { 0: 0 },
    };
    expect(await readJson(document)).toMatchObject({
      types: ['date', 'timestamp', 'integer', 'integer'],
      values: [[day], [time], [time * 1000], [0]],
    });
    expect((await readJson(document, { types: 'due:integer' })).values[0]).toEqual([day * 1000]);
  });

  it.each([
    { id: 1, tags: ['a', 'b'], sizes: [1, 2] },
    { tags: ['a', 'b'] },
    {
      id: 1,
      corners: [
        [1, 2],
        [3, 4],
      ],
      owners: [{ name: 'x' }],
    },
    { home: { x: 1, y: 2 }, work: { x: 3, y: 4 } },
  ])('leaves a single record as it is (%#)', async (record) => {
    expect(await readJson(record)).toMatchObject({ names: Object.keys(record), rowCount: 1 });
  });

  it('never unwraps JSON Lines', async () => {
    const line = JSON.stringify({ data: records });
    expect(await read(`${line}\n${line}`)).toMatchObject({ names: ['data'], rowCount: 2 });
  });

  it('obeys jsonPath, orient, header and onBadRow', async () => {
    const document = { data: records, 'a.b': { c: [{ z: 1 }] } };
    expect(await readJson(document, { jsonPath: 'a.b.c' })).toMatchObject({ names: ['z'], codes: [] });
    expect((await readJson(document, { orient: 'record' })).names).toEqual(['data', 'a.b']);
    expect((await readJson([{ page: 1 }, records], { jsonPath: '1' })).rowCount).toBe(3);
    expect((await readJson(columns([0, 1, 2]), { orient: 'index' })).names).toEqual(['index', '0', '1', '2']);
    expect(await readJson(arrays)).toMatchObject({ names: ['column1', 'column2'], codes: ['no_header'] });
    expect((await readJson([['a', 'b'], [1]], { header: 'false', onBadRow: 'pad' })).rowCount).toBe(2);
  });

  it.each([
    ['bad_json', '{"data":[{"a":1},{"a"', {}, /cut short/],
    ['bad_json', '{"a":[1,,3],"b":[1,2,3]}', {}, /not valid on line 1/],
    ['bad_json', '[["a","b"],[1,2],[3]]', {}, /1 of 2 values.*onBadRow=pad/],
    ['no_rows', '{"data":[],"count":0}', {}, /no rows/],
    ['bad_option', '{"data":[{"a":1}]}', { jsonPath: 'rows' }, /keys there are: "data"/],
  ])('refuses with %s (%#)', (code, content, query, message) => expectRefusal(code, content, query, message));
});
