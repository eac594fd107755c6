import type { TrainingSet } from '../estimator.js';
import { Random } from '../../data/random.js';

const MAX_TARGET_BANDS = 10;

/** The rows that have weight, by class, or by bands of about equal size along a numeric target. */
function strataOf({ target, weights, classCount }: TrainingSet, fraction: number): number[][] {
  const sorted = classCount > 0 ? [] : target.filter((_, row) => weights?.[row] !== 0).sort();
  const bands = Math.max(1, Math.min(MAX_TARGET_BANDS, Math.floor(sorted.length * Math.min(fraction, 0.5))));
  const edges = Array.from(
    { length: bands - 1 },
    (_, band) => sorted[Math.floor(((band + 1) * sorted.length) / bands)],
  );
  const strata = Array.from({ length: classCount || bands }, (): number[] => []);
  target.forEach((value, row) => {
    if (weights?.[row] === 0) return;
    strata[classCount > 0 ? value : edges.reduce((band, edge) => band + Number(value >= edge), 0)].push(row);
  });
  return strata;
}

/** A stratified share of the rows, in ascending order. Each stratum keeps at least one row to train on. */
export function validationRows(data: TrainingSet, fraction: number, seed: number): Uint32Array {
  const random = new Random(seed);
  let owed = 0;
  const held = strataOf(data, fraction).flatMap((rows) => {
    owed += rows.length * fraction;
    const count = Math.max(0, Math.min(rows.length - 1, Math.round(owed)));
    owed -= count;
    return random.shuffle(rows).slice(0, count);
  });
  return Uint32Array.from(held).sort();
}

export function withoutRows(data: TrainingSet, rows: Uint32Array): TrainingSet {
  const weights = data.weights?.slice() ?? new Float64Array(data.target.length).fill(1);
  for (const row of rows) weights[row] = 0;
  return { ...data, weights };
}
