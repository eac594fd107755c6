/** A fault in the user's file or options. Reading it again would fail the same way. */
export class TableError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
    this.name = 'TableError';
  }
}
