import type { TrainingSet } from '../estimator.js';
import { innerSplits } from '../../splits/splitter.js';

const MAX_TARGET_BANDS = 10;

/** Stratifies the rows that have weight by class, or by quantile bands of a numeric target. */
function strataOf({ target, weights, task }: TrainingSet, fraction: number): Int32Array[] {
  const isClass = task.kind === 'classification';
  const sorted = isClass ? [] : target.filter((_, row) => weights?.[row] !== 0).sort();
  const bands = Math.max(1, Math.min(MAX_TARGET_BANDS, Math.floor(sorted.length * Math.min(fraction, 0.5))));
  const edges = Array.from(
    { length: bands - 1 },
    (_, band) => sorted[Math.floor(((band + 1) * sorted.length) / bands)],
  );
  const strata = Array.from({ length: isClass ? task.classes.length : bands }, (): number[] => []);
  target.forEach((value, row) => {
    if (weights?.[row] === 0) return;
    strata[isClass ? value : edges.reduce((band, edge) => band + Number(value >= edge), 0)].push(row);
  });
  return strata.map((rows) => Int32Array.from(rows));
}

/** Chooses the rows that early stopping validates on, in ascending order. */
export function validationRows(data: TrainingSet, share: number, seed: number): Uint32Array {
  const strata = strataOf(data, share);
  // The splitter breaks rounding ties differently, which would change the model that a released seed gives.
  let owed = 0;
  const counts = strata.map(({ length }) => {
    owed += length * share;
    const count = Math.max(0, Math.min(length - 1, Math.round(owed)));
    owed -= count;
    return count;
  });
  const splits = innerSplits({ rowCount: data.target.length, strata }, data.splitRule, { share, counts }, seed);
  return Uint32Array.from(splits.at(0)?.held ?? []).sort();
}

export function withoutRows(data: TrainingSet, rows: Uint32Array): TrainingSet {
  const weights = data.weights?.slice() ?? new Float64Array(data.target.length).fill(1);
  for (const row of rows) weights[row] = 0;
  return { ...data, weights };
}
