import { holding, joinRows, shuffledStrata, type HoldOut, type Rows, type Split, type SplitShape } from './split.js';

/** Holds out a share of each stratum and carries the rounding over to the next. A stratum always keeps one row to fit on. */
function holdOut(strata: readonly Int32Array[], { share, counts }: HoldOut): Int32Array {
  let [seen, held] = [0, 0];
  return joinRows(
    strata.map((rows, stratum) => {
      seen += rows.length;
      const count = counts?.[stratum] ?? Math.max(0, Math.min(Math.round(seen * share) - held, rows.length - 1));
      held += count;
      return rows.subarray(0, count);
    }),
  );
}

/** Deals the rows out in turn, so the sizes of the folds differ by at most one, overall and within each stratum. */
function dealFolds(strata: readonly Int32Array[], folds: number): Int32Array[] {
  const rows = joinRows(strata);
  return Array.from({ length: folds }, (_, fold) => {
    const held = new Int32Array(Math.max(0, Math.ceil((rows.length - fold) / folds)));
    for (let index = 0; index < held.length; index++) held[index] = rows[fold + index * folds];
    return held;
  });
}

export function randomSplits(rows: Rows, shape: SplitShape, seed: number): Split[] {
  const strata = shuffledStrata(rows, seed);
  const parts = 'share' in shape ? [holdOut(strata, shape)] : dealFolds(strata, shape.folds);
  return parts.map((held) => holding(held, rows.rowCount));
}
