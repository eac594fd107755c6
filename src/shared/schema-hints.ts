import { z } from 'zod';
import { listOf, quote } from './messages.js';
import { suggest } from './spelling.js';

/** These hints tell users what replaces a Spark ML stage or parameter that fitserve does not have. */
const SPARK_HINTS: [RegExp, string][] = [
  [/^(VectorAssembler|featuresCol)$/, "List the columns in the job's features."],
  [/^(labelCol|IndexToString)$/, "Set the job's target. Labels come back as they were spelled."],
  [/^(in|out)putCols?$/, 'A stage takes the columns of its group in features, or what the stage before it gives.'],
  [/^OneVsRest$/, 'Use the classifier itself: each takes several classes.'],
  [
    /^(prediction|probability|rawPrediction)Col$|^(maxMemoryInMB|cacheNodeIds|checkpointInterval|aggregationDepth|maxBlockSizeInMB)$/,
    'It has no meaning here. Leave it out.',
  ],
];

function suggestField(given: string, valid: readonly string[]): string {
  return SPARK_HINTS.find(([pattern]) => pattern.test(given))?.[1] ?? suggest(given, valid);
}

function unknownChoice(given: unknown, choices: readonly unknown[]): string {
  if (typeof given !== 'string') return `Expected one of ${listOf(choices)}.`;
  return `${quote(given)} is not known. ${suggestField(given, choices.map(String))}`;
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys' && issue.inst instanceof z.ZodObject) {
    const valid = Object.keys(issue.inst.shape);
    return issue.keys
      .slice(0, 3)
      .map((key) => `Unknown field ${quote(key)}. ${suggestField(key, valid)}`)
      .join(' ');
  }
  if (issue.code === 'invalid_value') return unknownChoice(issue.input, issue.values);
  if (issue.code === 'invalid_union' && issue.inst instanceof z.ZodDiscriminatedUnion) {
    const { discriminator } = issue.inst.def;
    const given = (issue.input as Record<string, unknown>)[discriminator];
    return unknownChoice(given, [...(issue.inst._zod.propValues[discriminator] ?? [])]);
  }
  return issue.code === 'invalid_type' && issue.input === undefined ? 'This field is required.' : undefined;
}

/** Configures zod globally, so that an unknown field or enum value gets a "Did you mean" suggestion. */
export function useSpellingHints(): void {
  z.config({ customError: describeIssue });
}
