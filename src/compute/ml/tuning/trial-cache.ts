import { LRUCache } from 'lru-cache';

const MAX_BYTES = 512 * 2 ** 20;
const MAX_ENTRIES = 2000;

export interface Timed<Value> {
  value: Value;
  /** The time that computing the value took. A cache hit reports the same time. */
  seconds: number;
}

interface Entry extends Timed<unknown> {
  /** The keys of the entries that keep this one's value alive, and so must leave with it. */
  dependants: string[];
}

/** Caches work that later trials of one job would repeat. No prediction or metric depends on whether there was a hit. */
export class TrialCache {
  private readonly entries = new LRUCache<string, Entry>({
    max: MAX_ENTRIES,
    maxSize: MAX_BYTES,
    disposeAfter: ({ dependants }) => dependants.forEach((key) => this.entries.delete(key)),
  });

  /** `key` must hold everything that determines the value within one job. A value that refers to the one at `holds` is kept only as long as that. */
  remember<Value>(key: unknown, make: () => Value, bytesOf: (value: Value) => number, holds?: unknown): Timed<Value> {
    const text = JSON.stringify(key);
    const earlier = this.entries.get(text);
    if (earlier) return earlier as Timed<Value>;
    const made = timed(make);
    const held = holds === undefined ? undefined : this.entries.get(JSON.stringify(holds));
    if (holds !== undefined && !held) return made;
    held?.dependants.push(text);
    this.entries.set(text, { ...made, dependants: [] }, { size: Math.ceil(bytesOf(made.value)) + text.length });
    return made;
  }

  has(key: unknown): boolean {
    return this.entries.has(JSON.stringify(key));
  }

  clear(): void {
    this.entries.clear();
  }
}

export function timed<Value>(make: () => Value): Timed<Value> {
  const started = performance.now();
  const value = make();
  return { value, seconds: (performance.now() - started) / 1000 };
}
