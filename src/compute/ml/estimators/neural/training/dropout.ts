import type { Random } from '../../../data/random.js';

/** The number of different masks of one size. */
const OFFSETS = 2 ** 14;

/** Masks are windows at random offsets into one array of draws, because drawing each would take longer than a step. */
export class Dropout {
  private factors = new Float32Array(0);

  constructor(
    private readonly rate: number,
    private readonly random: Random,
  ) {}

  /** Returns factors with a mean of 1, of which the share `rate` are 0. */
  mask(length: number): Float32Array {
    const { rate, random } = this;
    if (this.factors.length < length + OFFSETS) {
      this.factors = new Float32Array(length + OFFSETS).map(() => (random.next() < rate ? 0 : 1 / (1 - rate)));
    }
    const start = random.integer(OFFSETS);
    return this.factors.subarray(start, start + length);
  }
}
