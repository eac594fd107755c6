import type { Notice } from './job-state.js';

/** The codes whose messages hold only column names, counts, settings and the request's words. Any other may quote cells. */
const CELL_FREE_CODES = new Set([
  'cancelled',
  'constant_columns',
  'disk_full',
  'distances_added',
  'fitted_on_sample',
  'id_like_columns',
  'integers_rounded',
  'layers_taken_as_hidden',
  'memory_limit',
  'metrics_on_sample',
  'missing_targets',
  'model_too_large',
  'no_better_than_baseline',
  'no_rows',
  'not_converged',
  'read_differently',
  'reading_guessed',
  'result_too_large',
  'runner_ended',
  'search_cut_short',
  'sparse_not_shifted',
  'sql_not_allowed',
  'target_leakage',
  'time_limit',
  'unknown_table',
  'unknown_targets',
]);

export interface Notices {
  warnings: Notice[];
  error: Notice | null;
}

export const mayQuoteCells = ({ code }: Notice): boolean => !CELL_FREE_CODES.has(code);

/** Puts `message` in place of the messages that `isPrivate` picks. Codes stay, since programs branch on them. */
export function redactNotices({ warnings, error }: Notices, message: string, isPrivate = mayQuoteCells): Notices {
  const redact = (notice: Notice): Notice => (isPrivate(notice) ? { code: notice.code, message } : notice);
  return { warnings: warnings.map(redact), error: error && redact(error) };
}
