const FOLD_MS = 10_000;
/** Beyond this many different lines in a period, further ones are written unfolded. */
const MAX_TRACKED = 1000;
const TIME = /"time":\d+,/;

/** Writes a JSON line once, and for its repeats one line in each period, with their number as `repeated`. */
export class LogFolder {
  /** The keys are lines without their time. */
  private readonly repeats = new Map<string, { count: number; latest: string }>();

  constructor(private readonly output: { write(line: string): void }) {
    setInterval(() => this.flush(), FOLD_MS).unref();
  }

  write(line: string): void {
    // Callers choose request ids and may reuse them, and yet each such line is about a request of its own.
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
