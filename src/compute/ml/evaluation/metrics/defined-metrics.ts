import type { Metrics } from './metric-names.js';

/** The formulas let 0 / 0 and overflow happen; this drops those results. */
export function definedMetrics(metrics: Metrics): Metrics {
  return Object.fromEntries(Object.entries(metrics).filter(([, value]) => Number.isFinite(value)));
}
