import { limits } from '../../../shared/limits.js';
import { useCompute } from '../../../../test/support/estimators.js';
import { frameOf } from '../../../../test/support/frames.js';
import { STORED_TREES } from '../../../../test/support/stored-trees.js';
import { runJob } from '../../../../test/support/training.js';
import { inputsInFile } from '../../ml/inputs/known-inputs.js';
import { tallyWarnings } from '../batch-prediction/tally.js';
import { RowPacker } from './row-packer.js';

const compute = useCompute();
const DAY = 86_400;
const frame = frameOf(
  Array.from({ length: 3000 }, (_, at) => ({
    plan: ['Basic', 'Plus', 'a:b'][at % 3],
    city: ['New York', 'Oslo', null][at % 7] ?? null,
    shop: `Shop ${at % 1400}`,
    note: `note number ${at}`,
    branch: 100 + 10 * (at % 5),
    fee: 10 + (at % 111),
    day: Date.UTC(2024, 0, 1) / 1000 + DAY * (at % 30),
    y: at % 11,
  })),
  { note: 'text', day: 'date', branch: 'integer' },
);
const WORDS = [{ type: 'Tokenizer' }, { type: 'CountVectorizer' }];

function packerOf(signature, known) {
  const rules = (inputs) => inputs.map(() => ({ nullValues: [] }));
  const names = [...new Set([...signature.numbers, ...signature.strings].map(({ name }) => name))];
  const reading = { names, numbers: rules(signature.numbers), strings: rules(signature.strings) };
  const packer = new RowPacker(signature, reading, JSON.parse(JSON.stringify(known)));
  return (rows, firstRow) => packer.pack({ rowCount: rows.length, cell: (row, at) => rows[row][names[at]], firstRow });
}

async function fit(spec) {
  const job = { target: 'y', split: { test: 0 }, estimator: { type: 'DecisionTreeRegressor' }, ...spec };
  const {
    contract: { signature },
    inputs,
    file,
  } = await runJob(frame, job, compute);
  return { pack: packerOf(signature, inputs), packByFile: packerOf(signature, inputsInFile(signature, file)) };
}

const flagsOf = ({ flags }) => flags.map(({ code, column, rows }) => [code, column, ...rows]);

test('each kind of odd value is flagged with its rows, and usual ones are not', async () => {
  const { pack } = await fit({ features: ['plan', 'city', 'note', 'fee', 'day'] });
  const usual = { plan: 'plus', city: null, note: 'never said before', fee: 130, day: '2024-11-30' };
  const odd = { plan: 'gold', city: 'Rome', note: '', fee: 8900, day: '1970-01-01' };
  expect(flagsOf(pack([usual, odd, { ...usual, plan: 'tin', fee: null }])).sort()).toEqual([
    ['out_of_range', 'day', 2],
    ['out_of_range', 'fee', 2],
    ['unexpected_missing', 'fee', 3],
    ['unexpected_missing', 'note', 2],
    ['unseen_category', 'city', 2],
    ['unseen_category', 'plan', 2, 3],
  ]);
});

test('many categories are matched, by the summary and by the file alone', async () => {
  for (const pack of Object.values(await fit({ features: ['plan', 'shop'] }))) {
    const packed = pack([
      { plan: 'A:B', shop: 'shop  1399' },
      { plan: 'Plus', shop: 'Shop 1400' },
    ]);
    expect(packed.strings).toEqual(['a:b', 'Shop 1399', 'Plus', 'Shop 1400']);
    expect(flagsOf(packed)).toEqual([['unseen_category', 'shop', 2]]);
  }
});

test('a category that only an expression reads is matched', async () => {
  const { pack, packByFile } = await fit({ derived: { isPlus: "if(plan = 'Plus', 2, 1)" }, features: ['isPlus'] });
  const rows = ['PLUS', 'Basic', 'gold'].map((plan) => ({ plan }));
  expect(pack(rows).strings).toEqual(['Plus', 'Basic', 'gold']);
  expect(flagsOf(pack(rows))).toEqual([['unseen_category', 'plan', 3]]);
  expect(packByFile(rows)).toMatchObject({ strings: ['Plus', 'Basic', 'gold'], flags: [] });
});

test('a category that is split into words is matched before it is lower-cased, and is never unseen', async () => {
  const { pack } = await fit({ features: [{ columns: ['city'], stages: WORDS }] });
  expect(pack([{ city: 'NEW\u00a0YORK' }, { city: 'New Oslo' }])).toMatchObject({
    strings: ['new york', 'new oslo'],
    flags: [],
  });
});

test('a column that is read both ways is flagged once', async () => {
  const { pack } = await fit({
    features: [
      { columns: ['plan'], stages: [{ type: 'StringIndexer' }] },
      { columns: ['plan'], stages: WORDS },
    ],
  });
  const packed = pack([{ plan: 'PLUS' }, { plan: null }]);
  expect([packed.strings, flagsOf(packed)]).toEqual([['Plus', 'plus', '', ''], [['unexpected_missing', 'plan', 2]]]);
});

test('a column that is also a quantity or words has unseen categories only if new values are rare', async () => {
  const coded = { columns: ['branch', 'note', 'plan'], stages: [{ type: 'StringIndexer' }] };
  const { pack } = await fit({
    features: [
      coded,
      { columns: ['branch'], stages: [{ type: 'StandardScaler' }] },
      { columns: ['note', 'plan'], stages: WORDS },
    ],
  });
  expect(flagsOf(pack([{ branch: 115, note: 'other', plan: 'gold' }]))).toEqual([
    ['unseen_category', 'branch', 1],
    ['unseen_category', 'plan', 1],
  ]);
});

test('numbers and texts that the model takes as categories can be unseen', async () => {
  const { pack } = await fit({
    features: ['fee', { columns: ['branch', 'note'], stages: [{ type: 'StringIndexer' }] }],
  });
  const rows = [
    { fee: 10.5, branch: 110, note: 'Note number 7' },
    { fee: 10, branch: 115, note: 'other' },
  ];
  expect(flagsOf(pack(rows))).toEqual([
    ['unseen_category', 'branch', 2],
    ['unseen_category', 'note', 2],
  ]);
});

test.each(STORED_TREES)('the file $name of 0.1.0 gives its categories', ({ signature, file, questions }) => {
  const known = inputsInFile(signature, file);
  const [shop] = known.find(({ name }) => name === 'shop').values;
  const packed = packerOf(signature, known)([{ ...questions[0], shop: `\u200b${shop.toUpperCase()}` }]);
  expect(packed).toMatchObject({ strings: [shop], flags: [] });
});

test("a job's warnings add up its parts, of which one may have no tally", async () => {
  const { pack } = await fit({ features: ['plan'] });
  const part = (firstRow) => ({ flags: pack(Array(12).fill({ plan: `p${firstRow}` }), firstRow).flags });
  expect(tallyWarnings([{}, part(100), part(200)], 1000, { isTrainingDataset: false })).toEqual([
    {
      code: 'unseen_category',
      message: expect.stringMatching(/"plan".* 24 rows \(rows 101, .*110 and 14 more\): "p100", "p200"/),
    },
  ]);
});

test('a column of times takes any time and its own words, and flags other text', async () => {
  const rows = Array.from({ length: 60 }, (_, at) => ({ start: at === 0 ? 'open' : `9:${10 + (at % 50)}`, y: at }));
  const job = { target: 'y', split: { test: 0 }, estimator: { type: 'LinearRegression' } };
  const { contract, inputs } = await runJob(frameOf(rows), job, compute);
  const packed = packerOf(contract.signature, inputs)(['1:05 PM', 'open', 'noon'].map((start) => ({ start })));
  expect(flagsOf(packed)).toEqual([['unseen_category', 'start', 3]]);
});

test('an array for a nested column is held to the limit on a cell', () => {
  const signature = { numbers: [], strings: [{ name: 'tags', type: 'category', lowercase: false }] };
  const packer = new RowPacker(signature, {
    names: ['tags'],
    numbers: [],
    strings: [{ nullValues: [], nested: true }],
  });
  const pack = (tags) => packer.pack({ rowCount: 1, cell: () => tags });
  expect(pack(['a', 'b']).strings).toEqual(['["a","b"]']);
  expect(() => pack(['a'.repeat(limits.MAX_CELL_KB * 1024)])).toThrow('MAX_CELL_KB');
});
