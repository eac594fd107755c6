import type { NestApplicationOptions } from '@nestjs/common';

/** Start-up errors are thrown to `main`, which must still stop the embedded database. */
export const NEST_OPTIONS: NestApplicationOptions = { logger: false, abortOnError: false };
