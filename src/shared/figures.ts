/**
 * Formats a value for display. Numbers get four significant digits, except that those from 10,000 to 10^12 are rounded
 * to whole numbers.
 */
export function formatValue(value: unknown): string {
  if (value === null || value === undefined) return '–';
  if (typeof value !== 'number') return typeof value === 'string' ? value : JSON.stringify(value);
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return value.toExponential(2);
  return size >= 1e4 ? Math.round(value).toLocaleString('en-US') : String(Number(value.toPrecision(4)));
}

export function formatShare(share: number): string {
  if (share > 0.999 && share < 1) return '>99.9%';
  return share > 0 && share < 0.001 ? '<0.1%' : `${Number((100 * share).toFixed(1))}%`;
}

/** Truncates text in the middle, because related column names often differ only at their ends. */
export function shorten(text: string, most: number): string {
  const characters = [...text];
  if (characters.length <= most) return text;
  const tail = Math.floor(most / 3);
  return `${characters.slice(0, most - tail - 1).join('')}…${characters.slice(-tail).join('')}`;
}

export function describeProgress({
  step,
  completedTrials,
  totalTrials,
  secondsLeft,
}: {
  step: string;
  completedTrials: number;
  totalTrials: number;
  secondsLeft: number | null;
}): string {
  const trials = totalTrials > 0 ? `, ${completedTrials} of ${totalTrials} trials` : '';
  return `${step}${trials}${secondsLeft === null ? '' : `, about ${Math.ceil(secondsLeft)} s left`}`;
}

export interface RankedTrial {
  rank: number;
  /** The successive-halving rung. A trial in a later rung ranks higher, whatever its score. */
  rung: number;
  estimator: string;
  params: Record<string, unknown>;
  mean: number | null;
  deviation: number | null;
  folds: number;
  fitSeconds: number | null;
}

/** Returns the parameters whose values vary between the trials of one estimator. */
export function variedParams(trials: readonly RankedTrial[], estimator: string): string[] {
  const relatives = trials.filter((trial) => trial.estimator === estimator);
  const names = new Set(relatives.flatMap(({ params }) => Object.keys(params)));
  return [...names].filter((name) => new Set(relatives.map(({ params }) => JSON.stringify(params[name]))).size > 1);
}

/**
 * Returns the leaderboard table that the report, the dashboard and the CLI share. Trials without a score are left out.
 */
export function leaderboardTable(
  metric: string,
  trials: readonly RankedTrial[],
  most: number,
): [headings: string[], rows: unknown[][]] {
  const rows = trials
    .filter(({ mean }) => mean !== null)
    .slice(0, most)
    .map(({ rank, rung, estimator, params, mean, deviation, folds, fitSeconds }) => {
      const varied = variedParams(trials, estimator).filter((name) => params[name] !== undefined);
      return [
        rank,
        rung > 0 ? `${estimator} (second round)` : estimator,
        mean,
        deviation,
        folds,
        fitSeconds,
        varied.map((name) => `${name} ${formatValue(params[name])}`).join(', '),
      ];
    });
  return [['rank', 'estimator', metric, 'deviation', 'folds', 'seconds', 'parameters'], rows];
}
