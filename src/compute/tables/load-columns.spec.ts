import { useTableFiles } from '../../../test/support/table-files.js';
import { Random } from '../ml/data/random.js';
import { loadColumns } from './load-columns.js';

const { tableOf } = useTableFiles();

test('numbers, categories and texts of every length come back in order, all or some, over several row groups', async () => {
  const random = new Random(1);
  const text = () => (random.next() < 0.1 ? '' : `é${random.integer(50_000)}${' word'.repeat(random.integer(6))}`);
  const rows = Array.from({ length: 130_000 }, (_, at) => [
    at % 9 ? at / 4 : NaN,
    `a kind with a long name ${at % 5}`,
    text(),
  ]);
  const csv = ['x,kind,note', ...rows.map(([x, ...words]) => [x || (x === 0 ? 0 : ''), ...words].join())].join('\n');
  const { path, columns } = await tableOf(csv, { types: 'note:text' });
  const [note, x, kind] = await loadColumns(path, columns, ['note', 'x', 'kind'], 2);
  const differs = (row, at) =>
    !Object.is(row[0], x.values[at]) ||
    row[1] !== kind.dictionary[kind.codes[at]] ||
    row[2] !== note.dictionary[note.codes[at]];
  expect(rows.findIndex(differs)).toBe(-1);
  expect(note.dictionary).toEqual([...new Set(rows.map((row) => row[2]))]);

  const picked = Int32Array.from(rows.keys()).filter((at) => at > 5000 && random.next() < 0.2);
  const some = await loadColumns(path, columns, ['note', 'x', 'kind'], 2, picked);
  const cellAt = (column, at) => (column.values ? column.values[at] : column.dictionary[column.codes[at]]);
  [note, x, kind].forEach((whole, place) =>
    expect(picked.findIndex((row, at) => !Object.is(cellAt(whole, row), cellAt(some[place], at)))).toBe(-1),
  );
});
