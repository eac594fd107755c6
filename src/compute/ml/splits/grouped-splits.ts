import { Random } from '../data/random.js';
import { holding, type Rows, type Split, type SplitShape } from './split.js';

interface Group {
  rows: number[];
  /** A group counts towards the stratum of its first row. */
  stratum: number;
}

/** Returns the groups stratum by stratum, in a seeded order. Rows without a key form one group. */
function shuffledGroups({ rowCount, strata }: Rows, keys: Float64Array, seed: number): Group[] {
  const stratumOf = new Int32Array(rowCount).fill(-1);
  strata.forEach((rows, stratum) => rows.forEach((row) => (stratumOf[row] = stratum)));
  const groups = new Map<number, Group>();
  keys.forEach((key, row) => {
    if (stratumOf[row] < 0) return;
    const group = groups.get(key) ?? { rows: [], stratum: stratumOf[row] };
    group.rows.push(row);
    groups.set(key, group);
  });
  return new Random(seed).shuffle([...groups.values()]).sort((a, b) => a.stratum - b.stratum);
}

/** Gives each group to the part that is furthest below its share so far, which keeps sizes and strata nearly even. */
function dealGroups(groups: readonly Group[], shares: readonly number[]): number[][] {
  const parts = shares.map((): number[] => []);
  let dealt = 0;
  for (const { rows } of groups) {
    dealt += rows.length;
    const deficits = shares.map((share, part) => share * dealt - parts[part].length);
    const part = parts[deficits.indexOf(Math.max(...deficits))];
    for (const row of rows) part.push(row);
  }
  return parts;
}

/** No group is on both sides of any split, as in scikit-learn's StratifiedGroupKFold. */
export function groupedSplits(rows: Rows, keys: Float64Array, shape: SplitShape, seed: number): Split[] {
  const groups = shuffledGroups(rows, keys, seed);
  const parts =
    'share' in shape
      ? dealGroups(groups, [1 - shape.share, shape.share]).slice(1)
      : dealGroups(groups, new Array<number>(shape.folds).fill(1 / shape.folds));
  return parts.map((held) => holding(Int32Array.from(held), rows.rowCount));
}
