const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

function hash(low: number, high: number): number {
  return mix(low ^ Math.imul(high ^ (high >>> 15), 0x9e3779b1));
}

/**
 * Counts distinct values in bounded memory with Wegman's adaptive sampling. The count is exact up to `limit`, and then
 * has a relative standard error of about 1.2 / √limit. Only values whose hash starts with `level` zero bits are kept.
 * DuckDB's `approx_count_distinct` can be off by 20%.
 */
export class DistinctCounter {
  /** This is an open-addressing hash set, at most half full. NaN marks a free slot. */
  private slots = new Float64Array(16).fill(NaN);
  private size = 0;
  private level = 0;

  /** `limit` must be a power of two. */
  constructor(readonly limit: number) {}

  get count(): number {
    return this.size * 2 ** this.level;
  }

  /** Adds the values, skips NaNs, and returns the number of NaNs. */
  addNumbers(values: Float64Array): number {
    const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
    let skipped = 0;
    for (let index = 0; index < values.length; index++) {
      if (Number.isNaN(values[index])) skipped++;
      else if (Math.clz32(hash(halves[2 * index], halves[2 * index + 1])) >= this.level) this.addNumber(values[index]);
    }
    return skipped;
  }

  private addNumber(value: number): void {
    double[0] = value;
    const bits = hash(words[0], words[1]);
    if (Math.clz32(bits) < this.level) return;
    const { slots } = this;
    let slot = bits & (slots.length - 1);
    for (; !Number.isNaN(slots[slot]); slot = (slot + 1) & (slots.length - 1)) if (slots[slot] === value) return;
    slots[slot] = value;
    if (++this.size > slots.length / 2) this.makeRoom();
  }

  /** Adds a string as its 53-bit hash. */
  addText(text: string): void {
    let [low, high] = [0x811c9dc5 | 0, text.length];
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      low = Math.imul(low ^ code, 0x01000193);
      high = Math.imul(high ^ (high >>> 15) ^ code, 0x5bd1e995);
    }
    this.addNumber((high >>> 11) * 2 ** 32 + (low >>> 0));
  }

  private makeRoom(): void {
    const kept = this.slots;
    const full = this.size > this.limit;
    if (full) this.level++;
    this.slots = new Float64Array(full ? kept.length : kept.length * 2).fill(NaN);
    this.size = 0;
    for (const value of kept) if (!Number.isNaN(value)) this.addNumber(value);
  }
}
