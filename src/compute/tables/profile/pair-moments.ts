/**
 * If less than this share of a column's sum of squares remains after a subtraction, cancellation has cost too many
 * digits.
 */
const MIN_KEPT_SQUARES = 0.01;

/** One column's values in a block of rows. NaN marks a missing value. */
export class ColumnBlock {
  readonly values: Float64Array;
  /** Row indices. The first `count` rows have a value, and the rest are missing. */
  readonly rows: Int32Array;
  /** Each value's deviation from the block's mean, or 0 if the value is missing. */
  readonly deviations: Float64Array;
  count = 0;
  mean = 0;
  squares = 0;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity);
    this.rows = new Int32Array(capacity);
    this.deviations = new Float64Array(capacity);
  }

  /** Centres and scales newly loaded values, and computes their count, mean and sum of squares. */
  prepare(size: number, scale: number, centre: number): void {
    const { values, rows, deviations } = this;
    let count = 0;
    for (let row = 0, end = size; row < size; row++) {
      if (Number.isFinite(values[row])) {
        values[row] = values[row] * scale - centre * scale;
        rows[count++] = row;
      } else {
        values[row] = NaN;
        deviations[row] = 0;
        rows[--end] = row;
      }
    }
    // The sum is taken relative to the first value, so that a constant column has deviations of exactly 0.
    const first = values[rows[0]];
    let sum = 0;
    for (let index = 0; index < count; index++) sum += values[rows[index]] - first;
    const mean = first + sum / count;
    let squares = 0;
    for (let index = 0; index < count; index++) {
      const deviation = values[rows[index]] - mean;
      deviations[rows[index]] = deviation;
      squares += deviation * deviation;
    }
    this.count = count;
    this.mean = mean;
    this.squares = squares;
  }

  /**
   * Returns the count, mean deviation and centred sum of squares after removing the rows in which `other` is missing.
   */
  without(other: ColumnBlock, size: number): { count: number; shift: number; squares: number } {
    const { values, deviations } = this;
    const { rows } = other;
    let { count, squares } = this;
    let sum = 0;
    for (let index = other.count; index < size; index++) {
      const row = rows[index];
      if (Number.isNaN(values[row])) continue;
      count--;
      sum -= deviations[row];
      squares -= deviations[row] * deviations[row];
    }
    return { count, shift: sum / count, squares: squares - (sum * sum) / count };
  }
}

function dot(x: Float64Array, y: Float64Array, size: number): number {
  let a = 0;
  let b = 0;
  let row = 0;
  for (; row + 3 < size; row += 4) {
    a += x[row] * y[row] + x[row + 1] * y[row + 1];
    b += x[row + 2] * y[row + 2] + x[row + 3] * y[row + 3];
  }
  for (; row < size; row++) a += x[row] * y[row];
  return a + b;
}

/**
 * Accumulates the co-moments of two columns over their pairwise complete rows. Blocks are merged with Chan's parallel
 * variance update.
 */
export class PairMoments {
  private count = 0;
  private meanX = 0;
  private meanY = 0;
  private xx = 0;
  private yy = 0;
  private xy = 0;

  add(x: ColumnBlock, y: ColumnBlock, size: number): void {
    const sparser = x.count < y.count ? x : y;
    const fewMissing = 2 * size - x.count - y.count < sparser.count;
    if (!(fewMissing && this.addBySubtraction(x, y, size))) this.addShared(x.values, y.values, sparser);
  }

  get correlation(): number | null {
    if (!(this.xx > 0 && this.yy > 0)) return null;
    return Math.max(-1, Math.min(1, this.xy / (Math.sqrt(this.xx) * Math.sqrt(this.yy))));
  }

  /**
   * This fast path subtracts the incomplete rows from each column's own sums. It returns false if that would lose too
   * much precision.
   */
  private addBySubtraction(x: ColumnBlock, y: ColumnBlock, size: number): boolean {
    const keptX = x.without(y, size);
    const keptY = y.without(x, size);
    if (keptX.squares < MIN_KEPT_SQUARES * x.squares || keptY.squares < MIN_KEPT_SQUARES * y.squares) return false;
    const xy = dot(x.deviations, y.deviations, size) - keptX.count * keptX.shift * keptY.shift;
    this.merge(keptX.count, x.mean + keptX.shift, y.mean + keptY.shift, keptX.squares, keptY.squares, xy);
    return true;
  }

  /**
   * Sums over the complete rows directly. Values are shifted by the first such row, which limits cancellation and keeps
   * a constant column exact.
   */
  private addShared(xs: Float64Array, ys: Float64Array, { rows, count: candidates }: ColumnBlock): void {
    let index = 0;
    while (index < candidates && Number.isNaN(xs[rows[index]] + ys[rows[index]])) index++;
    if (index === candidates) return;
    const firstX = xs[rows[index]];
    const firstY = ys[rows[index]];
    let count = 0;
    let sumX = 0;
    let sumY = 0;
    let xx = 0;
    let yy = 0;
    let xy = 0;
    for (; index < candidates; index++) {
      const x = xs[rows[index]] - firstX;
      const y = ys[rows[index]] - firstY;
      const product = x * y;
      if (Number.isNaN(product)) continue;
      count++;
      sumX += x;
      sumY += y;
      xx += x * x;
      yy += y * y;
      xy += product;
    }
    const meanX = sumX / count;
    const meanY = sumY / count;
    this.merge(count, firstX + meanX, firstY + meanY, xx - sumX * meanX, yy - sumY * meanY, xy - sumX * meanY);
  }

  private merge(count: number, meanX: number, meanY: number, xx: number, yy: number, xy: number): void {
    const share = count / (this.count + count);
    const weight = this.count * share;
    const stepX = meanX - this.meanX;
    const stepY = meanY - this.meanY;
    this.count += count;
    this.meanX += stepX * share;
    this.meanY += stepY * share;
    this.xx += xx + stepX * stepX * weight;
    this.yy += yy + stepY * stepY * weight;
    this.xy += xy + stepX * stepY * weight;
  }
}
