import { Registry } from 'prom-client';

/** In seconds. */
export const LATENCY_BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30];

/** What an API process tells Prometheus. Give `registers` to each metric. */
export class Metrics {
  readonly registers = [new Registry()];

  text(): Promise<string> {
    return this.registers[0].metrics();
  }
}
