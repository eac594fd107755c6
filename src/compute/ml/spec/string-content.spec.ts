import { useCompute } from '../../../../test/support/estimators.js';
import { cellsOf, frameOf } from '../../../../test/support/frames.js';
import { blocksOf, fitStages, stringRows, transformWithOnnx } from '../../../../test/support/stages.js';
import { fitJob, runJob } from '../../../../test/support/training.js';
import { Random } from '../data/random.js';
import { timeOfDay } from '../stages/text/index.js';
import { stringContentOf } from './string-content.js';

const compute = useCompute();
const LINEAR = { type: 'LinearRegression', params: { regParam: 0.001 } };
const TREES = { type: 'GBTRegressor', params: { maxIter: 60 } };
const TAGS = ['action', 'film noir', "children's", 'sci-fi', 'war', 'музыка'];

function drawn(count, draw) {
  const random = new Random(1);
  return Array.from({ length: count }, (_, row) => draw(random, row));
}
const pick = (random, items) => items[random.integer(items.length)];
const someTags = (random) => TAGS.filter(() => random.next() < 0.4);
const shuffled = (random, tags) =>
  tags
    .map((tag) => [random.next(), tag])
    .sort(([a], [b]) => a - b)
    .map(([, tag]) => tag);
const twoDigits = (value) => String(value).padStart(2, '0');

const LISTS = {
  bars: (tags) => tags.join('|'),
  commas: (tags) => tags.join(', '),
  semicolons: (tags) => tags.join(' ; '),
  JSON: (tags) => JSON.stringify(tags),
  Python: (tags) => `[${tags.map((tag) => (tag.includes("'") ? `"${tag}"` : `'${tag}'`)).join(', ')}]`,
};

describe('tags', () => {
  it.each(Object.keys(LISTS))('are found in few or many rows with %s, in any order', (style) => {
    const write = LISTS[style];
    for (const count of [40, 1000]) {
      expect(stringContentOf(drawn(count, (random) => write(someTags(random))))).toMatchObject({ isSet: true });
    }
    const rows = drawn(200, (random) => ({ tags: write(shuffled(random, someTags(random))), y: random.next() }));
    const { featurizer } = fitJob(frameOf(rows), { target: 'y', estimator: LINEAR }, compute).pipeline;
    const cells = [write(['film noir', "children's"]), write(["Children's", 'new', 'film noir', 'film noir'])];
    const [known, varied] = cellsOf(featurizer.transform(frameOf(cells.map((tags) => ({ tags })))));
    expect([known.toSorted(), varied]).toEqual([[0, 0, 0, 0, 1, 1], known]);
  });

  it('keep the whole value of a route too', () => {
    const routes = drawn(500, (random) => `${pick(random, TAGS)}|${pick(random, TAGS)}`);
    expect(stringContentOf(routes)).toEqual({ kind: 'tags', delimiter: '|', isSet: false });
  });
});

it.each([
  [
    'names',
    (random) => `${pick(random, ['Smith', 'Lee', 'Diaz', 'Ito'])}, ${pick(random, ['John', 'Ann', 'Bo', 'Ed'])}`,
  ],
  ['places', (random) => pick(random, ['Paris, France', 'Lyon, France', 'Austin, TX, USA', 'Rome, Italy', 'Malta'])],
  ['intervals', (random) => pick(random, ['[0, 10]', '[10, 20]', '[20, 30]', '[30, 40]'])],
  ['sentences', (random) => `we waited ${random.integer(9999)} seconds for it, and it was ${pick(random, TAGS)} again`],
  ['opening hours', (random) => `0${random.integer(9)}:00-12:00`],
  ['durations in two units', (random) => pick(random, ['59:30', '58:10', '1:02:03'])],
  ['numbered addresses', (_, row) => `https://example.com/item/${row}`],
])('%s have no structure', (_, draw) => {
  expect(stringContentOf(drawn(500, draw))).toBeUndefined();
});

const ROWS = {
  tags(random) {
    const tags = shuffled(random, someTags(random));
    return { x: tags.join('|'), y: tags.reduce((sum, tag) => sum + TAGS.indexOf(tag) - 2, 0) };
  },
  times(random) {
    const [hour, minute, second] = [24, 60, 60].map((count) => random.integer(count));
    return { x: `${hour % 12 || 12}:${twoDigits(minute)}:${twoDigits(second)} ${hour < 12 ? 'AM' : 'PM'}`, y: hour };
  },
  URLs(random, row) {
    const [host, part] = [pick(random, ['a.com', 'b.com', 'a.org', 'b.org']), pick(random, ['news', 'shop'])];
    const y = Number(host === 'a.com' || host === 'b.org') + Number(part === 'shop');
    return { x: `${pick(random, ['https://www.', 'http://'])}${host}/${part}/p${row}?from=x`, y };
  },
  'e-mail addresses': (_, row) => ({ x: `user${row}@${['a.com', 'b.org'][row % 2]}`, y: row % 2 }),
  paths: (_, row) => ({ x: `/data/${['cats', 'dogs'][row % 2]}/${row}.png`, y: row % 2 }),
};

// A job also checks that its ONNX file agrees with the fitted pipeline.
it.each(Object.keys(ROWS))('trees and linear models learn from %s', async (kind) => {
  const frame = frameOf(drawn(500, ROWS[kind]), { x: 'text' });
  for (const estimator of [LINEAR, TREES]) {
    const { metrics, warnings } = await runJob(frame, { target: 'y', estimator }, compute);
    expect(metrics.r2).toBeGreaterThan(0.95);
    expect(warnings.map(({ code }) => code)).not.toContain('id_like_columns');
  }
});

it('reads times of day alike in memory and in ONNX', async () => {
  const hours = Object.entries({
    '13:30': 13.5,
    '07:00:36': 7.01,
    '7:00:36.9+02:00': 7.01,
    '18.15.00': 18.25,
    '1:30 PM': 13.5,
    '12:15am': 0.25,
    '12 p.m.': 12,
    '25:30': 25.5,
    '13:60': NaN,
    '13': NaN,
    noon: NaN,
    '': NaN,
  });
  const input = blocksOf(hours.length, stringRows(hours.map(([text]) => [text, '1:00'])));
  const stage = fitStages(input, [[timeOfDay]]);
  const expected = hours.map(([, value]) => [value, 1]);
  expect([cellsOf(stage.transform(input)), await transformWithOnnx(stage, input)]).toEqual([expected, expected]);
});
