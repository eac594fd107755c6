import type { ErrorCode } from './codes/codes.js';

/**
 * A failure that is told to the user as it is, and that running the same work again would not mend.
 * `code` is stable, the message names the cause and says what to do, and `status` is what an HTTP route answers.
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
