// The query options that every prediction route takes. A malformed value is refused, as ignoring it would change the
// answer in silence.
import { applyDecorators } from '@nestjs/common';
import { ApiQuery } from '@nestjs/swagger';
import { z } from 'zod';
import { answerOptionsSchema, type AnswerOptions } from '../../../compute/ml/runtime/answer-options.js';
import { Problem } from '../../platform/errors/problem.js';
import { parseRequest } from '../http/validation.js';

const strictSchema = z.stringbool();
const OPTION_NAMES = Object.keys(answerOptionsSchema.shape);

export const AnswerQueries = (): MethodDecorator =>
  applyDecorators(
    ApiQuery({
      name: 'strict',
      required: false,
      type: Boolean,
      description:
        'Refuses with a 422 an unseen category, a number far out of range, an unexpected gap, or rows that ' +
        'would be skipped as blank, totals or notes. Otherwise their codes are in the header `Fitserve-Warnings`.',
    }),
    ...Object.entries(answerOptionsSchema.shape).map(([name, schema]) =>
      ApiQuery({ name, description: schema.unwrap().description, required: false, type: Number }),
    ),
  );

export function isStrict({ strict }: { strict?: unknown }): boolean {
  if (strict === undefined) return false;
  const { data } = strictSchema.safeParse(strict);
  if (data === undefined) throw new Problem(400, 'invalid_query', 'strict: choose from "true", "false".');
  return data;
}

/** Text that is no number stays text, so that the error says what was sent. */
const asNumber = (value: unknown): unknown =>
  typeof value === 'string' && value.trim() !== '' && !Number.isNaN(Number(value)) ? Number(value) : value;

export function answerOptionsOf(query: Record<string, unknown>): AnswerOptions | undefined {
  const given = OPTION_NAMES.filter((name) => query[name] !== undefined).map((name) => [name, asNumber(query[name])]);
  return given.length > 0 ? parseRequest(answerOptionsSchema, Object.fromEntries(given), 'query') : undefined;
}
