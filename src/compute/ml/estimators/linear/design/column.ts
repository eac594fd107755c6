import { TrainingError } from '../../../data/errors.js';

/** The weighted mean and the population standard deviation, which has no Bessel correction. */
export interface Moments {
  mean: number;
  deviation: number;
}

/** A feature that is stored in the design matrix. */
export interface Column extends Moments {
  /** The feature's index in the matrix that the estimator received. */
  feature: number;
  /** This was subtracted from the stored values, so that a large offset costs no precision. */
  shift: number;
}

/** Values that differ only in their last bits, such as 0.3 and 0.1 + 0.2, count as constant. */
export function momentsOf(mean: number, variance: number): Moments {
  const deviation = Math.sqrt(variance);
  return { mean, deviation: deviation <= Number.EPSILON * Math.abs(mean) ? 0 : deviation };
}

/** Returns the root mean square around the mean, or around 0 when the model has no intercept to absorb the mean. */
export function spreadOf({ mean, deviation }: Moments, centered: boolean): number {
  return centered ? deviation : Math.hypot(mean, deviation);
}

export function overflowError(subject: string): TrainingError {
  return new TrainingError(
    'values_too_large',
    `${subject} has values too large to square. Rescale it or take its log.`,
  );
}
