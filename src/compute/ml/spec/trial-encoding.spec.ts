import { effectiveSwitches, encodeForTrial, trialEncodingSchema } from './trial-encoding.js';

const column = (name, type, distinct) => ({ name, type, distinct, missing: 0, isNamed: false });
const [size, price, rooms, zip, plan, shop, note] = [
  column('size', 'number', 500),
  column('price', 'number', 500),
  column('rooms', 'integer', 6),
  column('zip', 'integer', 300),
  column('plan', 'category', 3),
  column('shop', 'category', 400),
  column('note', 'text', 500),
];
const SWITCHES = { generated: 5, statistics: true, pairs: 5, characters: true, textScores: true };

const groupsOf = (columns, trial, encoding = 'codes') =>
  encodeForTrial(columns, trial, { encoding, outputCount: 2, taken: new Set() }).groups.map(
    (group) => `${group.columns.map(({ name }) => name).join()}:${group.stages.map(({ type }) => type).join()}`,
  );

test.each([
  [[size, plan], 2, {}, []],
  [[size, price, note], 2, {}, ['generated', 'characters', 'textScores']],
  [[rooms, plan], 1, {}, ['pairs']],
  [[zip, size, plan], 2, { categories: ['zip'], omitted: ['zip'] }, ['statistics', 'pairs']],
  [[shop, plan, note], 31, {}, ['characters']],
])('a switch is effective exactly when it changes the groups (%#)', (columns, outputCount, base, expected) => {
  const effective = effectiveSwitches(columns, outputCount, base);
  expect(Object.keys(effective).filter((name) => effective[name])).toEqual(expected);
  for (const encoding of ['codes', 'indicators']) {
    const groups = (trial) =>
      JSON.stringify(encodeForTrial(columns, { ...base, ...trial }, { encoding, outputCount, taken: new Set() }));
    expect(Object.keys(SWITCHES).filter((name) => groups({ [name]: SWITCHES[name] }) !== groups({}))).toEqual(expected);
  }
});

test('statistics replace the codes of large categories for trees, and join the indicators of other models', () => {
  const trial = { statistics: true, pairs: 3, categories: ['zip'], omitted: ['zip'] };
  const statistics = ['zip,shop:TargetEncoder', 'zip,plan,shop,rooms:TargetEncoder'];
  const columns = [size, rooms, zip, plan, shop];
  expect(groupsOf(columns, trial)).toEqual(['size,rooms,plan:', ...statistics]);
  expect(groupsOf(columns, trial, 'indicators')).toEqual(['size,rooms,plan,shop:', 'zip:OneHotEncoder', ...statistics]);
});

test.each([{ pairs: -1 }, { generated: 1e6 }, { statistics: 1 }, { ratios: 3 }])('%j is refused', (encoding) => {
  expect(trialEncodingSchema.safeParse(encoding).success).toBe(false);
});
