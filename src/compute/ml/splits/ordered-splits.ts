import { gatherNumbers } from '../data/frame.js';
import { joinRows, type Rows, type Split, type SplitShape } from './split.js';

/**
 * Forward chaining, as in scikit-learn's TimeSeriesSplit: each split holds out one period and fits on all earlier rows.
 * The first period is never held out. Rows of one time stay together, and the latest split comes first.
 */
export function orderedSplits({ strata }: Rows, times: Float64Array, shape: SplitShape): Split[] {
  const cuts =
    'share' in shape
      ? [1 - shape.share]
      : Array.from({ length: shape.folds }, (_, fold) => (fold + 1) / (shape.folds + 1));
  const rows = joinRows(strata).sort();
  const sorted = gatherNumbers(times, rows).sort();
  const bounds = [...cuts.map((cut) => sorted[Math.min(sorted.length - 1, Math.round(cut * sorted.length))]), Infinity];
  return cuts
    .map((_, at) => ({
      fit: rows.filter((row) => times[row] < bounds[at]),
      held: rows.filter((row) => times[row] >= bounds[at] && times[row] < bounds[at + 1]),
    }))
    .reverse();
}
