// What a caller can ask of an answer. The endpoints and score jobs share these options.
import { z } from 'zod';
import { TrainingError } from '../data/errors.js';
import type { Contract } from '../onnx/contract.js';
import { boundsOf, factorAt, LEVELS } from '../onnx/intervals.js';
import type { Answers } from './packed-rows.js';

export const answerOptionsSchema = z
  .object({
    threshold: z
      .number()
      .min(0)
      .max(1)
      .describe(
        "Two classes: the positive one is answered from this probability on, in place of the model's own threshold.",
      ),
    interval: z
      .number()
      .min(LEVELS.lowest / 100)
      .max(LEVELS.highest / 100)
      .describe('Regression: adds the bounds between which this share of true values lies.'),
  })
  .partial();
export type AnswerOptions = z.output<typeof answerOptionsSchema>;

/** Answers with what the options asked for. `bounds` is row-major `[rows, 2]`: each row's lower and upper bound. */
export interface AskedAnswers extends Answers {
  interval?: { level: number; bounds: Float64Array };
}

function intervalFault(level: number, { classes, intervals }: Contract): string | undefined {
  if (classes) return 'This is for regression. A classifier gives probabilities.';
  if (!intervals)
    return 'This version has no intervals, as fitserve 0.1.0 made it or it had too few rows. Train it again.';
  if (factorAt(intervals, level) !== undefined) return undefined;
  const highest = (LEVELS.lowest + intervals.factors.length - 1) / 100;
  return `The model's ${intervals.calibrationRows} calibration rows allow levels up to ${highest}. Ask for less, or train on more rows.`;
}

function thresholdFault({ classes }: Contract): string | undefined {
  if (classes?.length === 2) return undefined;
  return `This is for two classes, and the model ${classes ? `has ${classes.length}` : 'is a regression'}. Leave it out.`;
}

export function checkAnswerOptions({ threshold, interval }: AnswerOptions, contract: Contract): void {
  const refuse = (option: string, fault?: string): void => {
    if (fault) throw new TrainingError('invalid_parameter', `${option}: ${fault}`);
  };
  if (threshold !== undefined) refuse('threshold', thresholdFault(contract));
  if (interval !== undefined) refuse('interval', intervalFault(interval, contract));
}

/** Applies options that `checkAnswerOptions` has passed. */
export function answeredAs(
  { threshold, interval: level }: AnswerOptions,
  answers: Answers,
  { classes, intervals }: Contract,
): AskedAnswers {
  const { predictions, probabilities, spreads } = answers;
  if (threshold !== undefined && classes && probabilities)
    return {
      ...answers,
      predictions: predictions.map((_, row) => classes[Number(probabilities[2 * row + 1] >= threshold)]),
    };
  if (level === undefined || !intervals) return answers;
  const factor = factorAt(intervals, level) ?? NaN;
  const bounds = new Float64Array(2 * predictions.length);
  spreads?.forEach((spread, row) =>
    bounds.set(boundsOf(intervals, Number(predictions[row]), factor * spread), 2 * row),
  );
  return { ...answers, interval: { level, bounds } };
}
