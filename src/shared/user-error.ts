import type { ErrorCode } from './codes/codes.js';

/**
 * An error that is shown to the user unchanged and is never retried. `code` is stable, the message names the cause and
 * the remedy, and `status` is the HTTP status of the response.
 */
export class UserError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly status = 422,
  ) {
    super(message);
    this.name = new.target.name;
  }
}
