import { errorCode } from './startup-error.js';

/**
 * These are the transient error codes of sockets, PostgreSQL (classes 08 and 57P, too many connections, deadlock),
 * Prisma and S3.
 */
const TRANSIENT_CODE =
  /^(E(CONN\w+|PIPE|TIMEDOUT|AI_AGAIN|NOTFOUND|\w+UNREACH)|08\w{3}|57P0[123]|53300|40P01|P100[128]|P1017|P202[48]|P203[47]|SlowDown|InternalError|ServiceUnavailable|RequestTimeout)$/;
/** node-postgres gives these transient errors no code, so they are matched by message. */
const TRANSIENT_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|Query read timeout|is not queryable|the database system is|terminating connection|Server has closed the connection/;

/** Whether the error is transient: a service was unreachable, and a retry may succeed. */
export function isTransient(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    TRANSIENT_CODE.test(errorCode(error) ?? '') || TRANSIENT_MESSAGE.test(error.message) || isTransient(error.cause)
  );
}

/** Detects a full disk by the message, because the error code can be lost on the way from DuckDB or a runner. */
export function isDiskFull(error: unknown): boolean {
  return error instanceof Error && /no space left on device|disk quota exceeded|file too large/i.test(error.message);
}
