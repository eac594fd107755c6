import { LRUCache } from 'lru-cache';

const MAX_BYTES = 512 * 2 ** 20;
const MAX_ENTRIES = 200;

export interface Timed<Value> {
  value: Value;
  /** The time that computing the value took. A cache hit reports the same time. */
  seconds: number;
}

/** Caches work that later trials of one job would repeat. No prediction or metric depends on whether there was a hit. */
export class TrialCache {
  private readonly entries = new LRUCache<string, Timed<unknown>>({ max: MAX_ENTRIES, maxSize: MAX_BYTES });

  /** `key` must hold everything that determines the value within one job. */
  remember<Value>(key: unknown, make: () => Value, bytesOf: (value: Value) => number): Timed<Value> {
    const text = JSON.stringify(key);
    const earlier = this.entries.get(text);
    if (earlier) return earlier as Timed<Value>;
    const made = timed(make);
    this.entries.set(text, made, { size: Math.ceil(bytesOf(made.value)) + text.length });
    return made;
  }
}

export function timed<Value>(make: () => Value): Timed<Value> {
  const started = performance.now();
  const value = make();
  return { value, seconds: (performance.now() - started) / 1000 };
}
