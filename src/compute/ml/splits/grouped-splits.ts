import { allRows } from '../data/frame.js';
import { Random } from '../data/random.js';
import type { Split, Strata } from './splits.js';

interface Group {
  rows: number[];
  /** That of its first row. */
  stratum: number;
}

/** Rows without a key form one group. Groups come stratum by stratum, in a seeded order. */
function shuffledGroups(keys: Float64Array, { classes }: Strata, seed: number): Group[] {
  const groups = new Map<number, Group>();
  keys.forEach((key, row) => {
    const group = groups.get(key) ?? { rows: [], stratum: classes?.[row] ?? 0 };
    group.rows.push(row);
    groups.set(key, group);
  });
  return new Random(seed).shuffle([...groups.values()]).sort((a, b) => a.stratum - b.stratum);
}

/** Gives each group to the part that is furthest below its share so far, which keeps sizes and strata nearly even. */
function dealGroups(groups: readonly Group[], rowCount: number, shares: readonly number[]): Uint8Array {
  const parts = new Uint8Array(rowCount);
  const sizes = shares.map(() => 0);
  let dealt = 0;
  for (const { rows } of groups) {
    dealt += rows.length;
    const deficits = shares.map((share, part) => share * dealt - sizes[part]);
    const part = deficits.indexOf(Math.max(...deficits));
    for (const row of rows) parts[row] = part;
    sizes[part] += rows.length;
  }
  return parts;
}

/** One split for each of `shares`, which add up to 1. No group is on both sides of any. */
export function groupedSplits(keys: Float64Array, strata: Strata, shares: readonly number[], seed: number): Split[] {
  const parts = dealGroups(shuffledGroups(keys, strata, seed), keys.length, shares);
  const rows = allRows(keys.length);
  return shares.map((_, held) => ({
    fit: rows.filter((row) => parts[row] !== held),
    held: rows.filter((row) => parts[row] === held),
  }));
}

/**
 * Each split holds out the rows between two of the ascending `cuts`, which are shares of the rows in time order, and fits
 * on all earlier ones. Rows of one time stay together. The latest split comes first.
 */
export function orderedSplits(times: Float64Array, cuts: readonly number[]): Split[] {
  const sorted = times.toSorted();
  const bounds = [...cuts.map((cut) => sorted[Math.min(sorted.length - 1, Math.round(cut * sorted.length))]), Infinity];
  const rows = allRows(times.length);
  return cuts
    .map((_, at) => ({
      fit: rows.filter((row) => times[row] < bounds[at]),
      held: rows.filter((row) => times[row] >= bounds[at] && times[row] < bounds[at + 1]),
    }))
    .reverse();
}
