/** A value for people: four significant digits, with whole numbers of up to twelve digits in full. */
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

/** Cuts from the middle, since names in one family often differ only at their ends. */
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
  /** A later rung ranks first, whatever its scores. */
  rung: number;
  estimator: string;
  params: Record<string, unknown>;
  mean: number | null;
  deviation: number | null;
  folds: number;
  fitSeconds: number | null;
}

/** The parameters that tell a trial from the others of its estimator. */
export function variedParams(trials: readonly RankedTrial[], estimator: string): string[] {
  const relatives = trials.filter((trial) => trial.estimator === estimator);
  const names = new Set(relatives.flatMap(({ params }) => Object.keys(params)));
  return [...names].filter((name) => new Set(relatives.map(({ params }) => JSON.stringify(params[name]))).size > 1);
}

/** The best trials that have a score, as a report, the dashboard and the command line show them. */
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
