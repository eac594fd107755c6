// A prediction interval is the prediction ± a level's factor × the row's spread.
import { z } from 'zod';

/** The levels that have a factor, in percent. */
export const LEVELS = { lowest: 50, highest: 99 };
/** The level of the file's outputs `lower` and `upper`. */
export const FILE_LEVEL = 0.9;

export const intervalsSchema = z
  .object({
    calibrationRows: z
      .int()
      .describe('The rows from which the factors come. No model that predicted them had fitted them.'),
    factors: z
      .array(z.number())
      .describe(
        'For the levels 0.50, 0.51 and so on, up to 0.99 or as far as the rows allow. An interval is the prediction ± factor × `spread`.',
      ),
    isNonNegative: z
      .boolean()
      .describe('Whether the interval of a prediction of 0 or more stops at 0, as the targets did.'),
  })
  .describe(
    "Regression: what turns the file's output `spread` into prediction intervals. Versions made by fitserve 0.1.0 lack this field.",
  );
export type Intervals = z.output<typeof intervalsSchema>;

/** A level between two percentages gets the higher one's factor. */
export const factorAt = ({ factors }: Intervals, level: number): number | undefined =>
  factors.at(Math.ceil(100 * level - 1e-9) - LEVELS.lowest);

export function boundsOf(
  { isNonNegative }: Intervals,
  prediction: number,
  halfWidth: number,
): [lower: number, upper: number] {
  const floor = isNonNegative ? Math.min(0, prediction) : -Infinity;
  return [Math.max(floor, prediction - halfWidth), prediction + halfWidth];
}
