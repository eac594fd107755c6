/** One column's share of a block of rows. NaN is missing. */
export class ColumnBlock {
  readonly values: Float64Array;
  /** The rows that have a value are the first `count`. */
  readonly rows: Int32Array;
  readonly deviations: Float64Array;
  count = 0;
  mean = 0;
  squares = 0;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity);
    this.rows = new Int32Array(capacity);
    this.deviations = new Float64Array(capacity);
  }

  /** Rescales freshly loaded values. The mean and deviations hold only if no value is missing. */
  prepare(size: number, scale: number, centre: number): void {
    const { values, rows, deviations } = this;
    let count = 0;
    let sum = 0;
    for (let row = 0; row < size; row++) {
      values[row] = Number.isFinite(values[row]) ? values[row] * scale - centre * scale : NaN;
      if (!Number.isNaN(values[row])) rows[count++] = row;
      // Summed from the first value, so that a constant column has deviations of exactly 0.
      sum += values[row] - values[0];
    }
    this.count = count;
    if (count < size) return;
    const mean = values[0] + sum / size;
    let squares = 0;
    for (let row = 0; row < size; row++) {
      deviations[row] = values[row] - mean;
      squares += deviations[row] * deviations[row];
    }
    this.mean = mean;
    this.squares = squares;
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

/** Centred sums of two columns over the rows that they share. Blocks are merged by Chan's update. */
export class PairMoments {
  private count = 0;
  private meanX = 0;
  private meanY = 0;
  private xx = 0;
  private yy = 0;
  private xy = 0;

  add(x: ColumnBlock, y: ColumnBlock, size: number): void {
    if (x.count < size || y.count < size) this.addShared(x.values, y.values, x.count < y.count ? x : y);
    else this.merge(size, x.mean, y.mean, x.squares, y.squares, dot(x.deviations, y.deviations, size));
  }

  get correlation(): number | null {
    if (!(this.xx > 0 && this.yy > 0)) return null;
    return Math.max(-1, Math.min(1, this.xy / (Math.sqrt(this.xx) * Math.sqrt(this.yy))));
  }

  /** Sums from the first shared row, which keeps cancellation small and a constant exact. */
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
