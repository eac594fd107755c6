import fc from 'fast-check';
import { column, range, read } from '../../../../test/support/table-reading.js';
import { holdsStrings } from '../../ml/data/frame.js';
import { RowPacker } from '../values/row-packer.js';
import { expectedRows, parseRows } from './parse-rows.js';

/** Uploads a file, and returns readers of prediction requests for a model that uses all its columns. */
async function modelOf(content, query = {}) {
  const { columns, names, dialect, values, rowCount } = await read(content, query);
  const [numbers, strings] = [false, true].map((wanted) => columns.filter(({ type }) => holdsStrings(type) === wanted));
  const signature = { numbers, strings: strings.map((input) => ({ ...input, lowercase: false })) };
  const [numberRules, stringRules] = [numbers, strings].map((inputs) => inputs.map(({ reading }) => reading));
  const reading = { dialect, names, numbers: numberRules, strings: stringRules, target: columns[0] };
  const packer = new RowPacker(signature, reading);
  const pack = (rows, spellings?) => {
    const packed = packer.pack({ rowCount: rows.length, cell: (row, at) => rows[row][at], spellings });
    return [[...packed.numbers], packed.strings];
  };
  const storedOf = (inputs) =>
    range(rowCount, (row) => inputs.map(({ name }) => values[names.indexOf(name)][row])).flat();
  return {
    stored: [storedOf(numbers), storedOf(strings)],
    json: pack,
    csv(body) {
      const { rows, spellings } = parseRows(Buffer.from(body), expectedRows(signature, reading));
      return pack(rows, spellings);
    },
  };
}

const day = (row) => new Date(Date.UTC(2020, 0, 13 + row)).toISOString().slice(0, 10);
const KINDS = [
  (row) => row * 3,
  (row) => row / 8,
  (row) => `$${row}.50`,
  (row) => 400 + (row % 9),
  (row) => `1.${(row % 12) + 1}`,
  (row) => row % 2 === 0,
  day,
  (row) => day(row).split('-').reverse().join('/'),
  (row) => `${day(row)}T08:30:00+0${row % 3}:00`,
  (row) => ['red', 'green'][row % 2],
  (row) => ['café', `t${row % 5}`],
];
const strays = fc.oneof(
  fc.constantFrom('V57', 'oops', '#REF!', '<5', '12%', '€3', 'inf', 'None', '2020-02-30', 'long '.repeat(60).trim()),
  fc.constantFrom(0, 99_999_999, 1.5, true, [], { a: 1 }),
);
const columns = fc.record({
  kind: fc.constantFrom(...KINDS),
  strays: fc.dictionary(fc.nat(79).map(String), strays, { maxKeys: 4 }),
});

it("predicts any file's own rows from the values that its upload stored", async () => {
  const property = fc.asyncProperty(fc.array(columns, { minLength: 3, maxLength: 8 }), async (chosen) => {
    const rows = range(80, (row) => [row, ...chosen.map(({ kind, strays }) => strays[row] ?? kind(row))]);
    const names = rows[0].map((_, at) => `c${at}`);
    const cells = rows.map((row) =>
      row.map((value) => (typeof value === 'object' ? JSON.stringify(value) : String(value))),
    );
    const csv = [names, ...cells]
      .map((row) => `${row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join()}\n`)
      .join('');
    const lines = rows.map((row) => JSON.stringify(Object.fromEntries(names.map((name, at) => [name, row[at]]))));
    for (const file of [csv, lines.join('\n').replaceAll('é', '\\u00e9')]) {
      const model = await modelOf(file);
      expect([model.json(rows), model.json(cells), model.csv(csv)]).toEqual(range(3, () => model.stored));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

it.each([
  ['numbers above the first date', [...range(15, String), ...range(400, day)], {}],
  ['more stray words than are listed', [1, ...range(150, (row) => `w${row}`)], { types: 'x:number' }],
  ['both decimal marks', ['1.5', '2,5', '1,234', '1.234'], { decimal: ',' }],
  ['dates in two orders, kept as written', ['13/01/2020', '01/13/2020', '01/02/2020'], { types: 'x:category' }],
])('predicts the rows of a file with %s', async (_, cells, query) => {
  const model = await modelOf(column(cells), query);
  expect(model.csv(column(cells))).toEqual(model.stored);
  expect(model.json(cells.map((cell, row) => [row, cell]))).toEqual(model.stored);
});

it('still refuses other values', async () => {
  const model = await modelOf(column([1, 2, 'oops', 4]));
  for (const value of ['oopsy', true, [1]]) expect(() => model.json([[0, value]])).toThrow('expected a number');
});
