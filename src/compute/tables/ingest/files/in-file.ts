import { quote } from '../../../../shared/messages.js';
import { TableError } from '../../errors.js';

const SHOWN_LENGTH = 79;

/** Quotes a file's name for a message. A long one loses its middle, as Spark's part names end in a random id. */
export function quoteFile(name: string): string {
  const short = name.replace(/-[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/, '…');
  return quote(short.length > SHOWN_LENGTH ? `…${short.slice(-SHOWN_LENGTH)}` : short);
}

/** Adds a file's name to an error about it. */
export function inFile(name: string | undefined, error: unknown): unknown {
  if (name === undefined || !(error instanceof TableError)) return error;
  return new TableError(error.code, `In ${quoteFile(name)}: ${error.message}`, error.status);
}
