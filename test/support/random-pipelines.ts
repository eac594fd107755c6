import fc from 'fast-check';
import { z } from 'zod';
import { ESTIMATORS, STAGES, stageNamed } from '../../src/compute/ml/catalog.js';
import { TrainingError } from '../../src/compute/ml/data/errors.js';
import { Random } from '../../src/compute/ml/data/random.js';
import { frameOf } from './frames.js';
import { fitJob } from './training.js';

const TYPES = {
  count: 'integer',
  visits: 'integer',
  flag: 'boolean',
  when: 'timestamp',
  day: 'date',
  note: 'text',
  title: 'text',
};
const WORDS = [
  'the',
  'fire',
  'Fire!',
  "don't",
  'r2d2',
  '42',
  'пожар',
  'ΟΔΟΣ',
  'İzmir',
  'حريق',
  '火事です',
  '🔥',
  'a',
  'naïve',
  'x-ray',
];
/** ONNX Runtime tests a split's categories in another way once their codes pass 30. */
const SHOPS = 60;
const ODD_TEXTS = ['', '!!!', '2020', 'the a', 'unseen words only', '完全に新しい', 'fire fire fire FIRE', 'a\nb\tc'];

/** Numbers lie on a grid, so that `step` 0.5 gives rows that lie exactly on the trees' thresholds. */
function rowsOf(count, random, step) {
  const pick = (items) => items[random.integer(items.length)];
  const onGrid = (size) => random.integer(size / step) * step;
  const sometimes = (value) => (random.next() < 0.1 ? null : value);
  const sentence = () => Array.from({ length: 1 + random.integer(6) }, () => pick(WORDS)).join(' ');
  return Array.from({ length: count }, () => {
    const row = {
      size: onGrid(12) - 3,
      ratio: onGrid(40) / 8,
      count: onGrid(4),
      visits: onGrid(9),
      flag: random.integer(2),
    };
    const rest = {
      city: pick(['Oslo', 'oslo', 'Αθήνα', '東京']),
      plan: pick(['a', 'b']),
      shop: `s${Math.floor(SHOPS * random.next() ** 1.5)}`,
      note: sentence(),
      title: sentence(),
    };
    const signal =
      row.size / 3 +
      row.count -
      2 * row.flag +
      (rest.city === 'Oslo') +
      2 * (Number(rest.shop.slice(1)) % 2) -
      1 +
      rest.note.includes('fire') +
      random.normal();
    const times = { when: 1.6e9 + onGrid(5000) * 3600, day: (random.integer(40_000) - 10_000) * 86_400 };
    const features = Object.entries({ ...row, ...rest, ...times }).map(([name, value], at) => [
      name,
      count > 1 && at !== 3 ? sometimes(value) : value,
    ]);
    const targets = {
      amount: Math.exp(signal / 4),
      share: 1 / (1 + Math.exp(-signal)),
      yes: signal > 1 ? 'yes' : 'no',
      grade: Math.min(2, Math.max(0, Math.round(signal / 2))),
    };
    return { ...Object.fromEntries(features), weight: 1 + random.integer(3), ...targets };
  });
}

const trainingFrame = (seed) => frameOf(rowsOf(90, new Random(seed), 1), TYPES);

/** Rows with gaps, unseen categories, values on thresholds, and empty or non-Latin text. */
export function probeFrame(seed) {
  const rows = rowsOf(60, new Random(seed + 1), 0.5);
  ODD_TEXTS.forEach((text, at) =>
    Object.assign(rows[at], {
      note: text,
      title: ODD_TEXTS.at(-at),
      city: at % 2 ? 'Nowhere' : null,
      shop: at % 3 ? null : 'new',
    }),
  );
  return frameOf([...rows, Object.fromEntries(Object.keys(rows[0]).map((name) => [name, null]))], TYPES);
}

const small = (min, max) => fc.integer({ min, max });

/** Values for parameters whose schema alone gives none that are sensible or quick. */
const BY_NAME = {
  maxIter: small(1, 12),
  numTrees: small(1, 6),
  k: small(1, 2),
  n: small(1, 3),
  minN: fc.constant(1),
  numFeatures: fc.constantFrom(7, 64, 2000, 2000, 2 ** 18),
  maxDF: fc.constant(0.9),
  minDF: small(1, 3),
  regParam: fc.constantFrom(0, 0.01, 0.3),
  tol: fc.constant(1e-4),
  min: fc.constant(-1),
  max: fc.constant(2),
  missingValue: fc.constant(2),
  splits: fc.constantFrom(['-Infinity', 0, 2.5, 'Infinity'], [0, 0.5, 1, 3]),
  pattern: fc.constantFrom('\\d+', '\\W', '[^\\p{L}\\s]', '\\s+', '[aeiou]+'),
  stopWords: fc.constant(['fire', 'пожар']),
  extraStopWords: fc.constant(['42', '🔥']),
  hiddenLayers: fc.constantFrom([3], [4, 2]),
  layers: fc.constant(undefined),
  weightCol: fc.constant('weight'),
  offsetCol: fc.constant('shift'),
  variancePower: fc.constantFrom(0, 1.5, 2.5),
  linkPower: fc.constantFrom(0, 0.5, 1),
};

function valuesOf(schema) {
  if (schema.anyOf) return fc.oneof(...schema.anyOf.map(valuesOf));
  if (schema.enum || 'const' in schema) return fc.constantFrom(...(schema.enum ?? [schema.const]));
  if (schema.type === 'boolean') return fc.boolean();
  if (schema.type === 'null') return fc.constant(null);
  return schema.type === 'integer' ? small(1, 8) : fc.constantFrom(0.01, 0.3, 0.5, 1, 2, 3);
}

/** A component with some of its parameters set at random, and the rest left to their defaults. */
function componentOf({ type, params }) {
  const { properties, required = [] } = z.toJSONSchema(params, { io: 'input' });
  const entries = Object.entries(properties).map(([name, schema]) => {
    const values = BY_NAME[name] ?? valuesOf(schema);
    const isAlwaysSet = required.includes(name) || ['maxIter', 'numTrees', 'numFeatures'].includes(name);
    return [name, isAlwaysSet ? values : fc.oneof(values, fc.constant(undefined))];
  });
  const isValid = ([name, value]) => value !== undefined && params.shape[name].safeParse(value).success;
  return fc
    .record(Object.fromEntries(entries))
    .map((values) => Object.fromEntries(Object.entries(values).filter(isValid)))
    .filter((values) => params.safeParse(values).success)
    .map((values) => ({ type, params: values }));
}

const stageThat = (takes, gives) =>
  fc.oneof(...STAGES.filter((stage) => takes.includes(stage.takes) && stage.gives === gives).map(componentOf));
const upTo = (maxLength, arbitrary) => fc.array(arbitrary, { maxLength });
const one = (arbitrary) => arbitrary.map((value) => [value]);

const numericStage = stageThat(['columns', 'numbers', 'vector'], 'numbers');
const textStages = fc
  .tuple(
    upTo(2, stageThat(['strings'], 'strings')),
    one(stageThat(['strings'], 'tokens')),
    upTo(2, stageThat(['tokens'], 'tokens')),
    one(stageThat(['tokens'], 'numbers')),
    upTo(2, fc.oneof(componentOf(stageNamed('IDF')), numericStage)),
  )
  .map((parts) => parts.flat());

const DERIVED = {
  shift: 'ratio / 10',
  km: 'haversine(size, ratio, count * 10, 20)',
  late: "if(hour(when) >= 12 and city != 'Oslo', log1p(abs(size)), sqrt(ratio))",
  wave: 'sin(km) + exp(-count) + dayofweek(day)',
};
const COLUMNS = [
  'size',
  'ratio',
  'count',
  'visits',
  'flag',
  'city',
  'plan',
  'shop',
  'when',
  'day',
  'km',
  'late',
  'wave',
];

const features = fc
  .tuple(
    fc.subarray([...COLUMNS, 'note']),
    upTo(
      2,
      fc.record({
        columns: fc.subarray(COLUMNS, { minLength: 1, maxLength: 4 }),
        stages: fc.array(numericStage, { minLength: 1, maxLength: 3 }),
      }),
    ),
    upTo(
      1,
      fc.record({
        columns: fc.subarray(['note', 'title', 'city'], { minLength: 1, maxLength: 2 }),
        stages: fc.oneof(
          { weight: 5, arbitrary: textStages },
          { weight: 1, arbitrary: one(stageThat(['strings'], 'numbers')) },
        ),
      }),
    ),
  )
  .map((parts) => parts.flat())
  .filter((entries) => entries.length > 0);

function jobFor(definition) {
  const byTask =
    definition.task === 'regression'
      ? { target: fc.constantFrom('amount', 'share'), targetTransform: fc.constantFrom(undefined, undefined, 'log1p') }
      : {
          target: fc.constantFrom('yes', 'grade'),
          balance: fc.constantFrom(undefined, 'undersample', 'oversample', 'weights'),
        };
  return fc.record({
    ...byTask,
    derived: fc.constant(DERIVED),
    features,
    stages: upTo(2, numericStage),
    estimator: componentOf(definition),
    seed: fc.nat(1000),
  });
}

/** Train jobs drawn from the whole catalog, so a new definition is covered without a line here. */
export const randomJob = fc.oneof(...ESTIMATORS.map(jobFor));

/** A job may be refused with a reason, as when PCA's k exceeds the features. */
export function fitUnlessRefused(job, compute) {
  try {
    return fitJob(trainingFrame(job.seed), job, compute).pipeline;
  } catch (error) {
    if (error instanceof TrainingError) return undefined;
    throw error;
  }
}

export const CATALOG_TYPES = new Set([...ESTIMATORS, ...STAGES].map(({ type }) => type));

export const typesIn = (job) =>
  [job.estimator, ...job.stages, ...job.features.flatMap((entry) => entry.stages ?? [])].map(({ type }) => type);
