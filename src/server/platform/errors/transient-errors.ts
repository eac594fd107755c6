import { errorCode } from './startup-error.js';

/** Of sockets, PostgreSQL (classes 08 and 57P, too many connections, deadlock), Prisma and S3. */
const TRANSIENT_CODE =
  /^(E(CONN\w+|PIPE|TIMEDOUT|AI_AGAIN|NOTFOUND|\w+UNREACH)|08\w{3}|57P0[123]|53300|40P01|P100[128]|P1017|P202[48]|P203[47]|SlowDown|InternalError|ServiceUnavailable|RequestTimeout)$/;
/** node-postgres gives these no code. */
const TRANSIENT_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|Query read timeout|is not queryable|the database system is|terminating connection|Server has closed the connection/;

/** Whether the error shows by itself that a service was out of reach, which may be over by now. */
export function isTransient(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    TRANSIENT_CODE.test(errorCode(error) ?? '') || TRANSIENT_MESSAGE.test(error.message) || isTransient(error.cause)
  );
}

/** By its message, which is all that crosses over from DuckDB or a runner. */
export function isDiskFull(error: unknown): boolean {
  return error instanceof Error && /no space left on device|disk quota exceeded|file too large/i.test(error.message);
}
