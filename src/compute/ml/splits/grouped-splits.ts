import { gatherNumbers, rowsWhere } from '../data/frame.js';
import { Random } from '../data/random.js';
import { firstEqualNumbers, groupSizes } from '../data/row-hash.js';
import { holding, type Rows, type Split, type SplitShape } from './split.js';

/**
 * A group is named by the position of its first row in `rows`. Groups are held in typed arrays, because a table with
 * duplicates has nearly as many of them as rows.
 */
interface Groups {
  /** The rows that may be held out. */
  rows: Int32Array;
  groupOf: Int32Array;
  /** The groups, stratum by stratum and in a seeded order. A group counts towards the stratum of its first row. */
  order: Int32Array;
}

/** Rows without a key form one group. */
function shuffledGroups({ rowCount, strata }: Rows, keys: Float64Array, seed: number): Groups {
  const stratumOf = new Int32Array(rowCount).fill(-1);
  strata.forEach((members, stratum) => members.forEach((row) => (stratumOf[row] = stratum)));
  const rows = rowsWhere(rowCount, (row) => stratumOf[row] >= 0);
  const groupOf = firstEqualNumbers(gatherNumbers(keys, rows));
  const order = new Random(seed).shuffle(groupOf.filter((group, at) => group === at));
  if (strata.length > 1) order.sort((a, b) => stratumOf[rows[a]] - stratumOf[rows[b]]);
  return { rows, groupOf, order };
}

/** Gives each group to the part that is furthest below its share so far, which keeps sizes and strata nearly even. */
function dealGroups({ rows, groupOf, order }: Groups, shares: readonly number[]): Int32Array[] {
  const sizes = groupSizes(groupOf);
  const [partOf, nextSlot] = [new Int32Array(rows.length), new Int32Array(rows.length)];
  const filled = shares.map(() => 0);
  let dealt = 0;
  const deficit = (part: number): number => shares[part] * dealt - filled[part];
  for (const group of order) {
    dealt += sizes[group];
    let part = 0;
    for (let other = 1; other < shares.length; other++) if (deficit(other) > deficit(part)) part = other;
    partOf[group] = part;
    nextSlot[group] = filled[part];
    filled[part] += sizes[group];
  }
  const parts = filled.map((size) => new Int32Array(size));
  groupOf.forEach((group, at) => (parts[partOf[group]][nextSlot[group]++] = rows[at]));
  return parts;
}

/** No group is on both sides of any split, as in scikit-learn's StratifiedGroupKFold. */
export function groupedSplits(rows: Rows, keys: Float64Array, shape: SplitShape, seed: number): Split[] {
  const groups = shuffledGroups(rows, keys, seed);
  const parts =
    'share' in shape
      ? dealGroups(groups, [1 - shape.share, shape.share]).slice(1)
      : dealGroups(groups, new Array<number>(shape.folds).fill(1 / shape.folds));
  return parts.map((held) => holding(held, rows.rowCount));
}
