import { numberReader } from '../values/value-reader.js';
import { parseRows } from './parse-rows.js';

const dialect = {
  format: 'csv',
  encoding: 'utf-8',
  delimiter: ',',
  header: true,
  skipRows: 0,
  decimal: '.',
  dateOrder: 'mdy',
};
const parse = (text, names, changes = {}) =>
  parseRows(Buffer.from(text), { names, dialect: { ...dialect, ...changes } });
const amount = { type: 'number', reading: { nullValues: [], decimal: '.', thousands: ',' } };

it('finds the header by the names that the model needs', () => {
  expect(parse('Export;May\n2019;2020\n1;2\n', ['2019', '2020'])).toMatchObject({ rows: [['1', '2']] });
  expect(parse('x\n1,5\n', ['x']).rows).toEqual([['1,5']]);
});

it('takes a body without a header if the training file had none', () => {
  expect(parse('a,b\n', ['column1', 'column2'], { header: false }).rows).toEqual([['a', 'b']]);
});

it("reads numbers by the body's own decimal mark", () => {
  const { rows, spellings } = parse('a;b\n1,234;2,5\n', ['a', 'b']);
  expect(numberReader(amount, spellings[0])(rows[0][0])).toBe(1.234);
});

it('refuses what neither the body nor the training file settles', () => {
  expect(() => parse('a;b\n1,234;2\n', ['a', 'b'])).toThrow(/"1,234" on line 2/);
  expect(() => parse('a\n13/01/2020\n01/13/2020\n01/02/2020\n', ['a'])).toThrow(/"01\/02\/2020" on line 4/);
});

it('refuses dotted dates for a model that was trained with the month first', () => {
  expect(() => parse('a;b\n01.02.2020;2\n', ['a', 'b'])).toThrow(/Write dates as/);
});

it('skips blank rows as an upload does, and says so', () => {
  const skipped = { code: 'blank_rows_skipped', message: expect.stringMatching(/lines 3, 4/) };
  expect(parse('a,b\n1,2\n,\n\n3,4\n', ['a', 'b'])).toMatchObject({
    rowCount: 2,
    warnings: [skipped],
    unanswered: skipped,
  });
  expect(parse('a,b\n1,2\n\n3,4\n', ['a', 'b']).unanswered).toBeUndefined();
});

it('is quiet about trailing newlines and an index without a name', () => {
  expect(parse(',a,b\n0,1,2\n\n\n', ['a', 'b']).warnings).toEqual([]);
});

it('keeps the missing value of a one-column body in its place', () => {
  expect(parse('a\n1\n\n3\n\n', ['a'])).toMatchObject({ rows: [['1'], [''], ['3']], rowCount: 3, warnings: [] });
});

it('names the line of a ragged row', () => {
  expect(() => parse('a,b\n1,2\n3\n', ['a', 'b'])).toThrow(/Line 3 has 1 field/);
});

it("takes a header in another letter case, and returns the model's spelling", () => {
  expect(parse('AGE,City,Note\n1,a,b\n', ['Age', 'city']).names).toEqual(['Age', 'city', 'Note']);
  expect(parse('a,A\n1,2\n', ['A']).names).toEqual(['a', 'A']);
});

it('leaves names alone where letter case is all that tells them apart', () => {
  expect(parse('AGE,age,n\n1,2,3\n', ['Age', 'n']).names).toEqual(['AGE', 'age', 'n']);
  expect(parse('AGE,n\n1,2\n', ['Age', 'age', 'n']).names).toEqual(['AGE', 'n']);
});

it('reads a body for a model that was trained on another format', () => {
  const parquet = { format: 'parquet', encoding: null, delimiter: null, header: null, decimal: null, dateOrder: null };
  const { rows, spellings } = parse('a;b\n1,234;2,5\n', ['a', 'b'], parquet);
  expect(numberReader({ type: 'number', reading: { nullValues: [] } }, spellings[0])(rows[0][0])).toBe(1.234);
  expect(parse('{"a": 1}', ['a'], parquet)).toBeUndefined();
});

it('reads a run of firsts of the month as an upload does, unless the model has an order', () => {
  const body = Buffer.from('a,b\n01/01/2024,1\n01/02/2024,2\n01/03/2024,3\n');
  const parsed = (unordered) => parseRows(body, { names: ['a', 'b'], dialect, unordered: new Set(unordered) });
  expect(parsed(['a'])).toMatchObject({
    spellings: [{ dateOrder: 'dmy' }, {}],
    warnings: [{ code: 'date_order_guessed' }],
  });
  expect(parsed([])).toMatchObject({ spellings: [{ dateOrder: undefined }, {}], warnings: [] });
});

it('keeps Windows-1252 for a model that learned another code page in that form', () => {
  const towns = ['Ìîñêâà', 'Êàçàíü', 'Îìñê', 'Òâåðü', 'Ñàìàðà'];
  const body = Buffer.from(`town,b\n${towns.map((town) => `${town},1\n`).join('')}`, 'latin1');
  const townsOf = (encoding) => parse(body, ['town', 'b'], { encoding }).rows.map(([town]) => town);
  expect(townsOf('windows-1252')).toEqual(towns);
  expect(townsOf('utf-8')[0]).toBe('Москва');
});
