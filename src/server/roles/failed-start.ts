import type { Config } from '../platform/settings/config.js';
import { isDiskFull } from '../platform/errors/transient-errors.js';
import { errorCode, reasonOf, StartupError } from '../platform/errors/startup-error.js';

/** Returns the message for the operator about any error that ended start-up. */
export function explainFailedStart(error: unknown, config?: Config): string {
  if (error instanceof StartupError) return error.message;
  const [code, reason] = [errorCode(error), reasonOf(error)];
  const { syscall, path } = error instanceof Error ? (error as NodeJS.ErrnoException) : { syscall: '', path: '' };
  if (syscall === 'listen' && code === 'EACCES')
    return `This user may not listen on port ${config?.port}. Set PORT to one above 1023.`;
  // DNS failures for services are already StartupErrors, so this one is about HOST.
  if (syscall === 'listen' || syscall === 'getaddrinfo')
    return `Cannot listen on ${config?.host} (${code}). Set HOST to an address of this machine.`;
  if (isDiskFull(error)) return `The disk is full (${reason}). Free some space, or set another DATA_DIR.`;
  if (config && path?.startsWith(config.dataDir))
    return `Cannot use DATA_DIR (${reason}). Mend that, or set DATA_DIR to a folder that this user may write to.`;
  if (code === 'ERR_DLOPEN_FAILED')
    return `A native library does not load here (${reason}). Run fitserve's Docker image, or use a Linux with glibc.`;
  return `fitserve could not start: ${reason}`;
}
