import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import { z } from 'zod';
import { Problem } from './problem.js';

const MAX_ISSUES = 5;

/** A value that fits no choice of a union is explained by the one choice of its own type, if there is one. */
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
  // A misspelled field also shows up as a missing one, and the misspelling is the cause.
  const unknownFirst = issues
    .flatMap(mostSpecific)
    .sort((a, b) => Number(b.code === 'unrecognized_keys') - Number(a.code === 'unrecognized_keys'));
  return unknownFirst
    .slice(0, MAX_ISSUES)
    .map(({ path, message }) => (path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message))
    .map((sentence) => (/[.?]$/.test(sentence) ? sentence : `${sentence}.`))
    .join(' ');
}

export function parseRequest<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  part: 'body' | 'query',
): z.output<Schema> {
  const parsed = schema.safeParse(value);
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
