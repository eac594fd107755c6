import { UserError } from '../../../shared/user-error.js';

/** A fault in the user's data or training request. */
export class TrainingError extends UserError {}

/**
 * Runs an extra fit on a part of the rows, and returns nothing if it is refused. A part may lack what the pipeline needs,
 * such as any row with weight, and that must not fail a job whose own fit succeeded.
 */
export function unlessRefused<Result>(extraFit: () => Result): Result | undefined {
  try {
    return extraFit();
  } catch (error) {
    if (error instanceof TrainingError) return undefined;
    throw error;
  }
}

/** The code of a trial that was stopped for lack of time, which is no fault of the trial. */
export const OUT_OF_TIME = 'out_of_time';
