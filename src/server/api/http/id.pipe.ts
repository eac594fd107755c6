import type { PipeTransform } from '@nestjs/common';
import { isId } from '../../platform/host/ids.js';
import { notFound } from '../../platform/errors/problem.js';

/** Responds 404 to a malformed id without querying the database. */
export function idOf(kind: 'dataset' | 'job' | 'run' | 'key'): PipeTransform<string, string> {
  return {
    transform(id) {
      if (!isId(id)) throw notFound(kind, id);
      return id;
    },
  };
}
