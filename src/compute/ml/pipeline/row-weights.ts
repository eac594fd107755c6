import { plural, quote } from '../../../shared/messages.js';
import { TrainingError } from '../data/errors.js';
import type { Frame } from '../data/frame.js';
import { totalWeight } from '../data/weights.js';
import { neededFor, withDerived } from './derived.js';
import type { DerivedColumn } from './pipeline-spec.js';

function faultOf(weights: Float64Array, rows: string): string | undefined {
  const total = totalWeight(weights, weights.length);
  if (Number.isFinite(total) && total > 0 && weights.every((weight) => weight >= 0)) return undefined;
  const [missing, negative] = [Number.isNaN, (weight: number) => weight < 0].map((is) => weights.filter(is).length);
  if (missing > 0) return `has missing values, in ${plural(missing, rows)}`;
  if (negative > 0) return `has negative values, in ${plural(negative, rows)}`;
  return total === 0 ? `is 0 in every ${rows}` : 'has values too large to add up';
}

/** Reads a raw or derived column of weights, and throws if they are unusable. The error calls the frame's rows `rows`. */
export function readWeights(frame: Frame, name: string, derived: readonly DerivedColumn[], rows: string): Float64Array {
  const weights = withDerived(frame, neededFor([name], derived)).numbers(name);
  const fault = faultOf(weights, rows);
  if (fault === undefined) return weights;
  throw new TrainingError(
    'invalid_weights',
    `weightCol: ${quote(name)} ${fault}. Clean it, or derive a column of weights from it.`,
  );
}
