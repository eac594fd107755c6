import { levels, pino, type Logger as Pino } from 'pino';
import type { Config } from '../settings/config.js';
import { LogFolder } from './log-folder.js';
import { LogOutput, makeNonBlocking } from './log-output.js';

/** Without the further fields in which drivers keep a statement's values. */
function describeError(error: unknown): object {
  return error instanceof Error
    ? { type: error.name, message: error.message, stack: error.stack }
    : { message: String(error) };
}

function describeLoss(dropped: number): string {
  const msg = 'log lines were dropped while the log could not be written';
  return `${JSON.stringify({ level: levels.values.warn, time: Date.now(), pid: process.pid, dropped, msg })}\n`;
}

/** Logs are JSON lines on standard error; standard output is for people. From here on, neither can hold up the process. */
export function createLogger(config: Config): Logger {
  for (const stream of [process.stdout, process.stderr]) makeNonBlocking(stream);
  const output = new LogOutput(describeLoss);
  const folder = new LogFolder(output);
  process.on('exit', () => {
    folder.flush();
    output.finish();
  });
  return pino({ level: config.logLevel, base: { pid: process.pid }, serializers: { err: describeError } }, folder);
}

/** A class so that it can be injected by type. */
export abstract class Logger {
  abstract debug: Pino['debug'];
  abstract info: Pino['info'];
  abstract warn: Pino['warn'];
  abstract error: Pino['error'];
}
