import { distance } from 'fastest-levenshtein';
import { z } from 'zod';

export const MAX_LISTED = 10;
const QUOTED_LENGTH = 80;

const shortened = (text: string): string => (text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text);

/** A user's text for a message: quoted, escaped and of bounded length. */
export function quote(value: unknown): string {
  return typeof value === 'string'
    ? JSON.stringify(shortened(value))
    : shortened(JSON.stringify(value) ?? String(value));
}

/** The first items, and the number of the others. `total` counts the items that were not kept too. */
export function list(items: readonly (string | number)[], total = items.length): string {
  const shown = items.slice(0, MAX_LISTED);
  return shown.join(', ') + (total > shown.length ? ` and ${total - shown.length} more` : '');
}

/** Like `list`, with each name quoted. */
export function listOf(names: readonly unknown[]): string {
  return list(names.slice(0, MAX_LISTED).map(quote), names.length);
}

const lettersOf = (name: string): string => [...name].sort().join('');

/** The valid name that `given` is most likely a slip for. */
export function nearestName(given: string, valid: readonly string[]): string | undefined {
  const wanted = given.slice(0, 200).toLowerCase();
  let best: string | undefined;
  let bestCost = Math.max(2, wanted.length / 2);
  for (const name of valid) {
    const candidate = name.toLowerCase();
    const edits = distance(wanted, candidate);
    const isPart = wanted.length >= 3 && candidate.includes(wanted);
    const isShuffle = edits === 2 && lettersOf(wanted) === lettersOf(candidate);
    const cost = (isPart || isShuffle ? Math.min(edits, 1) : edits) + edits / 1000;
    if (cost < bestCost + 0.1 && (best === undefined || cost < bestCost)) [best, bestCost] = [name, cost];
  }
  return best;
}

/** What takes the place of names that a Spark pipeline has. */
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

export function suggest(given: string, valid: readonly string[]): string {
  const nearest = nearestName(given, valid);
  if (nearest !== undefined) return `Did you mean ${quote(nearest)}?`;
  return valid.length > 0 ? `Choose from ${listOf(valid)}.` : 'Leave it out.';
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

/** Makes every schema in this process answer an unknown name with the nearest valid one. */
export function useSpellingHints(): void {
  z.config({ customError: describeIssue });
}
