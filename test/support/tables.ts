import { Random } from '../../src/compute/ml/data/random.js';

const cell = (value) => (/[",\n]/.test(String(value ?? '')) ? `"${value.replaceAll('"', '""')}"` : String(value ?? ''));

export function toCsv(rows) {
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((values) => `${values.map(cell).join()}\n`).join('');
}

const DISTRICTS = { harbour: 60, centre: 120, hills: 20, 'old town': 90 };

/** Generated homes whose price is a known function of the other columns, some of which have gaps. */
export function homes(count, seed = 1) {
  const random = new Random(seed);
  const sometimes = (value) => (random.next() < 0.05 ? null : value);
  return Array.from({ length: count }, () => {
    const area = 30 + random.integer(120);
    const age = random.integer(800) / 10;
    const district = Object.keys(DISTRICTS)[random.integer(4)];
    const garden = random.next() < 0.4;
    const price = Math.round(3 * area - age + DISTRICTS[district] + (garden ? 25 : 0) + 8 * random.normal());
    const band = price < 240 ? 'low' : price < 380 ? 'middle' : 'high';
    return {
      area,
      age: sometimes(age),
      district: sometimes(district),
      garden,
      price,
      band,
      dear: price > 350 ? 'Yes' : 'No',
    };
  });
}

export const HOME_FEATURES = ['area', 'age', 'district', 'garden'];

/** A fit that takes minutes on a few thousand homes, for tests that interrupt it. */
export const SLOW_ESTIMATOR = {
  type: 'GBTClassifier',
  params: { maxIter: 10_000, maxDepth: 12, stepSize: 0.0001, maxBins: 255 },
};
