import { ApiQuery } from '@nestjs/swagger';
import { z } from 'zod';
import { Problem } from '../../platform/errors/problem.js';

const strictSchema = z.stringbool();

/** Documents the `strict` option, which every prediction route takes. */
export const StrictQuery = (): MethodDecorator =>
  ApiQuery({
    name: 'strict',
    required: false,
    type: Boolean,
    description:
      'Refuses with a 422 an unseen category, a number far out of range, an unexpected gap, or rows that ' +
      'would be skipped as blank, totals or notes. Otherwise their codes are in the header `Fitserve-Warnings`.',
  });

/** A value that is no boolean is refused, because ignoring it would turn the caller's check off in silence. */
export function isStrict({ strict }: { strict?: unknown }): boolean {
  if (strict === undefined) return false;
  const { data } = strictSchema.safeParse(strict);
  if (data === undefined) throw new Problem(400, 'invalid_query', 'strict: choose from "true", "false".');
  return data;
}
