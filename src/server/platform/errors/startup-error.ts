/** A start-up failure that the operator can fix. It is printed without a stack trace. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}

/**
 * Returns an error's message on one line. Prisma's messages have several lines, and an AggregateError may have no
 * message.
 */
export function reasonOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return reasonOf(error.errors[0]);
  return (error instanceof Error ? error.message || (errorCode(error) ?? error.name) : String(error))
    .replace(/\s+/g, ' ')
    .trim();
}

/** Turns a failure to reach a service into a message that names its setting. */
export async function reaching<Result>(setting: string, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof StartupError) throw error;
    throw new StartupError(`Cannot use the service at ${setting}: ${reasonOf(error)}`, { cause: error });
  }
}

export function errorCode(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
