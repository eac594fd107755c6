import type { PipeTransform } from '@nestjs/common';
import { isId } from '../../platform/host/ids.js';
import { notFound } from '../../platform/errors/problem.js';

/** A path segment that is no id names nothing, and need not reach the database. */
export function idOf(kind: 'dataset' | 'job' | 'run' | 'key'): PipeTransform<string, string> {
  return {
    transform(id) {
      if (!isId(id)) throw notFound(kind, id);
      return id;
    },
  };
}
