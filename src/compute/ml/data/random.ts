/** Murmur3's finalizer: every input bit affects every output bit. */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

const GOLDEN_RATIO = 0x9e3779b9;

/** An independent seed for one use (a tree, a fold), so that results do not depend on the order of the work. */
export function deriveSeed(seed: number, stream: number): number {
  return scramble(scramble(seed) + Math.imul(stream + 1, GOLDEN_RATIO));
}

/** A seeded, counter-based generator with a period of 2^32. */
export class Random {
  private counter = 0;
  private readonly key: number;

  constructor(seed: number) {
    this.key = deriveSeed(seed, 0);
  }

  /** Draws uniformly from [0, 1). */
  next(): number {
    this.counter = (this.counter + GOLDEN_RATIO) | 0;
    return scramble(scramble(this.counter) ^ this.key) / 2 ** 32;
  }

  /** Draws uniformly from 0 .. bound - 1. */
  integer(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** Shuffles in place. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const chosen = this.integer(last + 1);
      const item = items[last];
      items[last] = items[chosen];
      items[chosen] = item;
    }
    return items;
  }
}
