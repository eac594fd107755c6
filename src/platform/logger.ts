import { destination, pino, type Logger as Pino } from 'pino';
import type { Config } from './config.js';

/** Without the further fields in which drivers keep a statement's values. */
function describeError(error: unknown): object {
  return error instanceof Error
    ? { type: error.name, message: error.message, stack: error.stack }
    : { message: String(error) };
}

/** Logs are JSON lines on standard error; standard output is for people. */
export function createLogger(config: Config): Logger {
  return pino(
    { level: config.logLevel, base: { pid: process.pid }, serializers: { err: describeError } },
    destination({ fd: 2, sync: true }),
  );
}

/** A class so that it can be injected by type. */
export abstract class Logger {
  abstract debug: Pino['debug'];
  abstract info: Pino['info'];
  abstract warn: Pino['warn'];
  abstract error: Pino['error'];
}
