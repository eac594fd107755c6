import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import { z } from 'zod';
import { limits, theLimit } from '../../../shared/limits.js';
import { Problem } from '../../platform/errors/problem.js';

const MAX_ISSUES = 5;
/**
 * Zod keeps an issue for every invalid item, so validation of a body with more values than this stops at the first
 * issue.
 */
const MAX_FULLY_CHECKED = 5000;
const FIRST_ISSUE_ONLY: z.core.ParseContextInternal<z.core.$ZodIssue> = { abortEarly: true };

/** Counts the items and fields at every depth, except inside fields named `opaque`. It stops once it is past `most`. */
function countValues(value: unknown, most: number, opaque?: string): number {
  if (typeof value !== 'object' || value === null) return 0;
  const children: unknown[] = Array.isArray(value)
    ? value
    : Object.keys(value).map((key) => (key === opaque ? null : (value as Record<string, unknown>)[key]));
  let count = children.length;
  for (let at = 0; at < children.length && count <= most; at++)
    count += countValues(children[at], most - count, opaque);
  return count;
}

/**
 * Replaces a union's generic issue with the issues of the one branch whose type matches the value, if there is exactly
 * one.
 */
function mostSpecific(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const near = issue.errors.filter((choice) =>
    choice.some(({ code, path }) => code === 'unrecognized_keys' || path.length > 0),
  );
  return near.length === 1
    ? near[0].flatMap((inner) => mostSpecific({ ...inner, path: [...issue.path, ...inner.path] }))
    : [issue];
}

function describeIssues(issues: readonly z.core.$ZodIssue[]): string {
  // Unknown keys are listed first, because a misspelled field also shows up as a missing one.
  const unknownFirst = issues
    .flatMap(mostSpecific)
    .sort((a, b) => Number(b.code === 'unrecognized_keys') - Number(a.code === 'unrecognized_keys'));
  return unknownFirst
    .slice(0, MAX_ISSUES)
    .map(({ path, message }) => (path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message))
    .map((sentence) => (/[.?]$/.test(sentence) ? sentence : `${sentence}.`))
    .join(' ');
}

/**
 * Validates a body or query. `opaque` names a field whose items the schema does not check, and which may therefore be
 * long.
 */
export function parseRequest<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  part: 'body' | 'query',
  opaque?: string,
): z.output<Schema> {
  const count = countValues(value, limits.MAX_JSON_VALUES, opaque);
  if (count > limits.MAX_JSON_VALUES) {
    const detail = `The body's lists and objects hold more values than ${theLimit('MAX_JSON_VALUES')}.`;
    throw new Problem(422, 'invalid_body', `${detail} A pattern with * stands for many columns.`);
  }
  const parsed = schema.safeParse(value, count > MAX_FULLY_CHECKED ? FIRST_ISSUE_ONLY : undefined);
  if (parsed.success) return parsed.data;
  const detail = value === undefined ? 'The request needs a JSON body.' : describeIssues(parsed.error.issues);
  throw part === 'body' ? new Problem(422, 'invalid_body', detail) : new Problem(400, 'invalid_query', detail);
}

/** Checks every `@Body({ schema })` and `@Query({ schema })`. */
export class ValidationPipe implements PipeTransform {
  transform(value: unknown, { schema, type }: ArgumentMetadata): unknown {
    return schema instanceof z.ZodType ? parseRequest(schema, value, type === 'body' ? 'body' : 'query') : value;
  }
}
