import { levels, pino, type Logger as Pino } from 'pino';
import type { Config } from '../settings/config.js';
import { LogDeduplicator } from './log-deduplicator.js';
import { LogOutput, makeNonBlocking } from './log-output.js';

/** Serialises only an error's type, message and stack, because drivers put query parameters in its other fields. */
function describeError(error: unknown): object {
  return error instanceof Error
    ? { type: error.name, message: error.message, stack: error.stack }
    : { message: String(error) };
}

function describeLoss(dropped: number): string {
  const msg = 'log lines were dropped while the log could not be written';
  return `${JSON.stringify({ level: levels.values.warn, time: Date.now(), pid: process.pid, dropped, msg })}\n`;
}

/**
 * Creates the logger, which writes JSON lines to standard error. Standard output is for people. Both become
 * non-blocking.
 */
export function createLogger(config: Config): Logger {
  for (const stream of [process.stdout, process.stderr]) makeNonBlocking(stream);
  const output = new LogOutput(describeLoss);
  const deduplicator = new LogDeduplicator(output);
  process.on('exit', () => {
    deduplicator.flush();
    output.finish();
  });
  return pino(
    { level: config.logLevel, base: { pid: process.pid }, serializers: { err: describeError } },
    deduplicator,
  );
}

/** The logger is an abstract class so that Nest can inject it by type. */
export abstract class Logger {
  abstract debug: Pino['debug'];
  abstract info: Pino['info'];
  abstract warn: Pino['warn'];
  abstract error: Pino['error'];
}
