import { limits, theLimit } from '../../../shared/limits.js';
import { Problem } from '../../platform/errors/problem.js';

/** A token bucket that holds one second's requests. */
export class RateLimit {
  private tokens = Infinity;
  private filledAt = performance.now();

  constructor(private readonly ownRate: number | null = null) {}

  /** Takes a token for one request. Returns a 429 problem if none is left. */
  take(): Problem | undefined {
    const rate = this.ownRate ?? limits.MAX_REQUESTS_PER_SECOND;
    const now = performance.now();
    this.tokens = Math.min(rate, this.tokens + (rate * (now - this.filledAt)) / 1000);
    this.filledAt = now;
    if (this.tokens >= 1) return void this.tokens--;
    const limit = this.ownRate
      ? `this key's limit of ${rate} (requestsPerSecond)`
      : theLimit('MAX_REQUESTS_PER_SECOND');
    return new Problem(429, 'rate_limited', `The requests in a second are over ${limit}. Slow down.`);
  }
}
