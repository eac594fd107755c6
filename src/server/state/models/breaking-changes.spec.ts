import { breakingChange } from './breaking-changes.js';

const COLUMNS = { age: 'integer', fee: 'number', since: 'date', plan: 'category' };

function versionOf(version, { columns = COLUMNS, fee = {}, ...changed } = {}) {
  const inputs = Object.entries(columns).map(([name, type]) => ({ name, type }));
  const isString = ({ type }) => type === 'category' || type === 'text';
  const signature = { numbers: inputs.filter((input) => !isString(input)), strings: inputs.filter(isString) };
  return {
    name: 'churn',
    version,
    contract: { task: 'classification', target: 'left', classes: [0, 1], signature, ...changed },
    reading: {
      numbers: signature.numbers.map(({ name }) => (name === 'fee' ? fee : {})),
      target: { type: 'integer', reading: {} },
    },
  };
}

test.each([
  [{ columns: { ...COLUMNS, region: 'category' } }, 'needs the new column "region"'],
  [
    { columns: { plan: 'integer', fee: 'category' } },
    'reads "plan" as integer instead of category, "fee" as category instead of number',
  ],
  [{ target: 'paid' }, 'has the target "paid" instead of "left"'],
  [{ task: 'regression', classes: null }, 'has the task regression instead of classification'],
  [{ classes: [0, 1, 2] }, 'adds 2 to the classes'],
  [{ classes: ['0', '1'] }, 'adds "0", "1" to the classes, and drops 0, 1 from the classes'],
  [{ classes: [1, 0] }, 'has the positive class 0 instead of 1'],
])('%j breaks callers', (changed, change) => {
  expect(breakingChange(versionOf(1), versionOf(2, changed))).toBe(`Unlike churn@1, churn@2 ${change}.`);
});

test('another unit or scale breaks callers, but not another spelling', () => {
  const change = (before, after) => breakingChange(versionOf(1, { fee: before }), versionOf(2, { fee: after }));
  expect(change({ unit: '$' }, { unit: '€' })).toMatch(/has "fee" in € instead of \$/);
  expect(change({ unit: '%' }, { unit: '%', fraction: true })).toMatch(/12% as 0.12.* instead of .*12% as 12/);
  expect(change({ unit: '$' }, { unit: 'USD' })).toBeUndefined();
});

test('fewer columns, another order and wider types break none', () => {
  const columns = { plan: 'text', since: 'timestamp', age: 'number' };
  expect(breakingChange(versionOf(1), versionOf(2, { columns }))).toBeUndefined();
});
