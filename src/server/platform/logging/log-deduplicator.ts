const PERIOD_MS = 10_000;
/** Beyond this many distinct lines in a period, further lines are not deduplicated. */
const MAX_TRACKED = 1000;
const TIME = /"time":\d+,/;

/**
 * Deduplicates log lines. The first is written at once, and its repeats become one line a period with their count as
 * `repeated`.
 */
export class LogDeduplicator {
  /** The map is keyed by the line without its timestamp. */
  private readonly repeats = new Map<string, { count: number; latest: string }>();

  constructor(private readonly output: { write(line: string): void }) {
    setInterval(() => this.flush(), PERIOD_MS).unref();
  }

  write(line: string): void {
    // Request lines are never merged, because clients may reuse a request id for different requests.
    if (line.includes('"requestId":')) return this.output.write(line);
    const key = line.replace(TIME, '');
    const earlier = this.repeats.get(key);
    if (earlier) return void this.repeats.set(key, { count: earlier.count + 1, latest: line });
    if (this.repeats.size < MAX_TRACKED) this.repeats.set(key, { count: 0, latest: line });
    this.output.write(line);
  }

  /** Ends a period. A line that was not repeated in it is forgotten. */
  flush(): void {
    for (const [key, { count, latest }] of this.repeats) {
      if (count === 0) {
        this.repeats.delete(key);
        continue;
      }
      this.output.write(latest.replace(/}\n$/, `,"repeated":${count}}\n`));
      this.repeats.set(key, { count: 0, latest });
    }
  }
}
