/** A reason not to start that the operator can mend. It is printed without a stack trace. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}

/** Turns a failure to reach a service into a message that names its setting. */
export async function reaching<Result>(setting: string, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof StartupError || !(error instanceof Error)) throw error;
    throw new StartupError(`Cannot use the service at ${setting}: ${error.message || errorCode(error)}`);
  }
}

export function errorCode(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
