import { column, parquetPath, read } from '../../../../test/support/table-reading.js';
import { Frame } from '../../ml/data/frame.js';
import { RunnerState } from '../../runner/runner-state.js';
import { columnAdapters } from '../batch-prediction/adapters.js';
import { batchPredictionOptionsSchema, planBatchPrediction } from '../batch-prediction/plan.js';
import { RowPacker } from './row-packer.js';

const [PERCENT, FRACTION] = [{ unit: '%' }, { unit: '%', fraction: true }];
const numbers = (name, scale) => ({ name, type: 'number', distinct: 2, reading: { nullValues: [], ...scale } });

/** Describes a model whose input x and target y both have this scale. */
function modelOf(scale) {
  const [x, y] = ['x', 'y'].map((name) => numbers(name, scale));
  return {
    contract: { target: 'y', classes: null, signature: { numbers: [x], strings: [] } },
    reading: { names: ['x'], numbers: [x.reading], strings: [], target: y },
  };
}

function pack(scale, cells, ownUnit?) {
  const { contract, reading } = modelOf(scale);
  const rows = { rowCount: cells.length, cell: (row) => cells[row], spellings: [{ ownUnit }] };
  return [...new RowPacker(contract.signature, reading).pack(rows).numbers];
}

function score(trained, given) {
  const { contract, reading } = modelOf(trained);
  const columns = ['x', 'y'].map((name) => numbers(name, given));
  const plan = planBatchPrediction(columns, batchPredictionOptionsSchema.parse({}), contract, reading);
  const adapted = (value) => [...columnAdapters(columns, plan, []).values()].map((adapt) => adapt?.(value) ?? value);
  return { adapted, codes: plan.warnings.map(({ code }) => code) };
}

const refusal = (code) => expect.objectContaining({ code });

describe('a prediction', () => {
  it("brings a percentage to the model's scale", () => {
    expect(pack(FRACTION, ['7%', 0.07, '0.07'])).toEqual([0.07, 0.07, 0.07]);
    expect(pack(PERCENT, ['0.07', 0.07, '7%'], '%')).toEqual([7, 7, 7]);
    expect(pack(FRACTION, ['0.07'], '%')).toEqual([0.07]);
    expect(pack({}, ['0.07'], '%')).toEqual([0.07]);
  });

  it('takes the same unit in any spelling, or none', () => {
    expect(pack({ unit: 'lb' }, ['5 lbs', '5LB', '5', 5])).toEqual([5, 5, 5, 5]);
    expect(pack({ unit: 'A$' }, ['$5', 'AUD 5'])).toEqual([5, 5]);
  });

  it('refuses another unit', () => {
    expect(() => pack({ unit: 'kg' }, ['5 lb'])).toThrow(refusal('unit_mismatch'));
    expect(() => pack({ unit: '$' }, ['A$5'])).toThrow(refusal('unit_mismatch'));
    expect(() => pack({ unit: '$' }, ['5'], '€')).toThrow(refusal('unit_mismatch'));
    expect(() => pack({}, ['5 kg'])).toThrow(refusal('invalid_value'));
  });

  it('keeps zeros and losses for a model that listed their Accounting forms as stray words', () => {
    expect(pack({ unit: '$', nullValues: ['$-', '$(5)'] }, [0, -5, '$(5)'])).toEqual([0, -5, NaN]);
  });
});

it('a score job converts the inputs and the target, and refuses another unit', () => {
  expect([score(PERCENT, FRACTION).adapted(0.07), score(FRACTION, PERCENT).adapted(7)]).toEqual([
    [7, 7],
    [0.07, 0.07],
  ]);
  expect([score(PERCENT, FRACTION).codes, score(PERCENT, {}).codes]).toEqual([['unit_converted'], []]);
  expect([score({}, PERCENT).adapted(7), score({}, PERCENT).codes]).toEqual([[7, 7], ['read_differently']]);
  expect(() => score({ unit: 'kg' }, { unit: 'lb' })).toThrow(refusal('unit_mismatch'));
});

describe('a test dataset', () => {
  async function loadLike(cells, like, trained) {
    const { columns } = await read(column(cells));
    const frame = await new RunnerState(1).frameLike({ path: parquetPath, columns }, Frame.of([like]), [trained]);
    return frame.column('x');
  }

  it('takes the scale of training', async () => {
    const like = { kind: 'numbers', name: 'x', type: 'number', values: new Float64Array(1) };
    expect([...(await loadLike(['7%', 'NA'], like, numbers('x', FRACTION))).values]).toEqual([0.07, NaN]);
  });

  it.each([[['36 months', '60 months']], [['2024-01', '2024-02']]])(
    'keeps the categories %j of training',
    async (cells) => {
      const like = { kind: 'strings', name: 'x', type: 'category', codes: new Int32Array(1), dictionary: cells };
      const { codes, dictionary } = await loadLike(cells, like, { ...like, reading: {} });
      expect([...codes].map((code) => dictionary[code])).toEqual(cells);
    },
  );
});
