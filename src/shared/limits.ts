// These limits bound requests and jobs, and docs/configuration.md describes each. Every layer may import this file, so
// it imports nothing.

const DEFAULTS = {
  MAX_UPLOAD_MB: 20_480,
  MAX_UNPACKED_MB: 20_480,
  MAX_COLUMNS: 10_000,
  MAX_CELL_KB: 1024,
  MAX_BODY_MB: 16,
  MAX_JSON_DEPTH: 64,
  MAX_JSON_VALUES: 250_000,
  MAX_PREDICT_ROWS: 10_000,
  MAX_EXPRESSION_DEPTH: 100,
  MAX_TRIALS: 1000,
  MAX_CLASSES: 1000,
  MAX_MODEL_MB: 1024,
  MAX_JOB_SECONDS: 86_400,
  MAX_QUEUED_JOBS: 10_000,
  MAX_REQUESTS_PER_SECOND: 100_000,
};

export type Limits = typeof DEFAULTS;
export type LimitName = keyof Limits;

/** The current limits, keyed by their setting names. Each process sets them once, at start-up. */
export const limits: Readonly<Limits> = { ...DEFAULTS };

export function setLimits(values: Limits): void {
  Object.assign(limits, values);
}

/** Describes a limit for an error message, as in "the limit of 16 MB (MAX_BODY_MB)". */
export function theLimit(name: LimitName): string {
  const unit = /_(MB|KB|SECONDS)$/.exec(name)?.[1].replace('SECONDS', 's');
  return `the limit of ${limits[name]}${unit ? ` ${unit}` : ''} (${name})`;
}
