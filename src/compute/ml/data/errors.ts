import { UserError } from '../../../shared/user-error.js';

/** A fault in the user's data or training request. */
export class TrainingError extends UserError {}

/** The code of a trial that was stopped for lack of time, which is no fault of the trial. */
export const OUT_OF_TIME = 'out_of_time';
