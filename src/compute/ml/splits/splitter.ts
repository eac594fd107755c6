import { gatherNumbers } from '../data/frame.js';
import { groupedSplits } from './grouped-splits.js';
import { orderedSplits } from './ordered-splits.js';
import { randomSplits } from './random-splits.js';
import type { Rows, Split, SplitShape } from './split.js';

/** How rows depend on each other. `keys` has each row's group or time. Rows without a rule are independent. */
export interface SplitRule {
  kind: 'groups' | 'time';
  keys: Float64Array;
}

export const takeRule = (rule: SplitRule | undefined, rows: Int32Array): SplitRule | undefined =>
  rule && { kind: rule.kind, keys: gatherNumbers(rule.keys, rows) };

/** Every split is made here: the test rows, the folds, and those of early stopping, target encoding and calibration. */
export function splitRows(rows: Rows, rule: SplitRule | undefined, shape: SplitShape, seed: number): Split[] {
  if (!rule) return randomSplits(rows, shape, seed);
  return rule.kind === 'time' ? orderedSplits(rows, rule.keys, shape) : groupedSplits(rows, rule.keys, shape, seed);
}

/** A small hold-out can miss all of a few large groups. One of this many folds then takes its place. */
const COARSE_FOLDS = 4;

/**
 * Splits rows inside a fit, where too few groups or times are no reason to fail. It drops the splits that have an empty side,
 * and splits at random only if the rule allows no split at all.
 */
export function innerSplits(rows: Rows, rule: SplitRule | undefined, shape: SplitShape, seed: number): Split[] {
  if (!rule) return randomSplits(rows, shape, seed).filter(({ held }) => held.length > 0);
  const eligible = rows.strata.reduce((sum, { length }) => sum + length, 0);
  for (const attempt of [shape, { folds: COARSE_FOLDS }]) {
    const splits = splitRows(rows, rule, attempt, seed).filter(
      ({ fit, held }) => fit.length > 0 && held.length > 0 && held.length < eligible,
    );
    if (splits.length > 0) return 'share' in shape ? splits.slice(0, 1) : splits;
  }
  return innerSplits(rows, undefined, shape, seed);
}
