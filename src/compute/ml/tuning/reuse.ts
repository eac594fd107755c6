import { LRUCache } from 'lru-cache';

const MAX_BYTES = 512 * 2 ** 20;
const MAX_ENTRIES = 200;

export interface Costed<Value> {
  value: Value;
  /** What making it took, also when it is reused. */
  seconds: number;
}

/** Keeps work that later trials of one job would repeat. A result never depends on whether it was kept. */
export class Reuse {
  private readonly kept = new LRUCache<string, Costed<unknown>>({ max: MAX_ENTRIES, maxSize: MAX_BYTES });

  /** `key` must say everything that decides the value, within the job. */
  remember<Value>(key: unknown, make: () => Value, bytesOf: (value: Value) => number): Costed<Value> {
    const text = JSON.stringify(key);
    const earlier = this.kept.get(text);
    if (earlier) return earlier as Costed<Value>;
    const made = timed(make);
    this.kept.set(text, made, { size: Math.ceil(bytesOf(made.value)) + text.length });
    return made;
  }
}

export function timed<Value>(make: () => Value): Costed<Value> {
  const started = performance.now();
  const value = make();
  return { value, seconds: (performance.now() - started) / 1000 };
}
