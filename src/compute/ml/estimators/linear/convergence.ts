import type { Warning } from '../../../../shared/codes/codes.js';

export function convergenceWarnings(converged: boolean, maxIter: number): Warning[] {
  if (converged) return [];
  const message = `The fit was still improving when it reached maxIter (${maxIter}). Raise maxIter, or raise regParam.`;
  return [{ code: 'not_converged', message }];
}
