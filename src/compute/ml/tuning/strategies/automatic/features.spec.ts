import { frameOf } from '../../../../../../test/support/frames.js';
import { homes } from '../../../../../../test/support/tables.js';
import { submit } from '../../../../../../test/support/training.js';
import { Random } from '../../../data/random.js';
import { REGRESSION } from '../../../data/task.js';
import { withDistances } from '../../../spec/distances.js';
import { dataFactsOf } from '../../data-facts.js';

const frame = frameOf(homes(200), { garden: 'boolean' });

test.each([
  [(z) => z, undefined, 'never'],
  [(z) => Math.exp(z), undefined, 'both'],
  [(z) => Math.exp(z) - 1, undefined, 'never'],
  [(z) => 9 + z, 'rmsle', 'always'],
])('a target of %s by %s is on the log scale: %s', (shape, metric, logTarget) => {
  const random = new Random(1);
  const values = Float64Array.from({ length: frame.rowCount }, () => shape(random.normal()));
  const { experiment } = submit(frame, { target: 'price', metric });
  expect(dataFactsOf({ training: { frame, target: { values, task: REGRESSION } } }, experiment).logTarget).toBe(
    logTarget,
  );
});

test.each([
  [
    { fromLat: 50.5, fromLng: 8.5, to_lat: 51.5, to_long: 9.5 },
    ['haversine(fromLat, fromLng, to_lat, to_long)', 'to_lat - fromLat', 'to_long - fromLng'],
  ],
  [{ lat: 50.5, lon: 8.5 }, []],
  [{ lat1: 500.5, lon1: 8.5, lat2: 51.5, lon2: 9.5 }, []],
  [{ latency: 1.5, longest: 2.5, lat2: 51.5, lon2: 9.5 }, []],
])('the columns %j give the features %j', (row, names) => {
  const places = frameOf([
    { ...row, y: 1 },
    { ...row, y: 2 },
    { ...row, y: 3 },
  ]);
  expect(withDistances(submit(places, { target: 'y' }).experiment, places).derived.map(({ name }) => name)).toEqual(
    names,
  );
});
