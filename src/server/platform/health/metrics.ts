import { AggregatorRegistry, Registry } from 'prom-client';

/** The histogram buckets for latency, in seconds. */
export const LATENCY_BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30];

export type MetricValues = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

/** The Prometheus metrics of one thread of an API process. Pass `registers` to each new metric. */
export class Metrics {
  readonly registers = [new Registry()];
  private readonly sources = [(): Promise<MetricValues> => this.values()];

  values(): Promise<MetricValues> {
    return this.registers[0].getMetricsAsJSON();
  }

  /** Adds another thread's metrics to `text`. Series that both have are summed. */
  include(source: () => Promise<MetricValues>): void {
    this.sources.push(source);
  }

  async text(): Promise<string> {
    return AggregatorRegistry.aggregate(await Promise.all(this.sources.map((source) => source()))).metrics();
  }
}
