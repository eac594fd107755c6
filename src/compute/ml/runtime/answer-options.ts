// What a caller can ask of an answer. The endpoints and score jobs share these options.
import { z } from 'zod';
import { TrainingError } from '../data/errors.js';
import type { Contract } from '../onnx/contract.js';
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
  })
  .partial();
export type AnswerOptions = z.output<typeof answerOptionsSchema>;

export function checkAnswerOptions({ threshold }: AnswerOptions, { classes }: Contract): void {
  if (threshold === undefined || classes?.length === 2) return;
  const kind = classes ? `has ${classes.length}` : 'is a regression';
  throw new TrainingError(
    'invalid_parameter',
    `threshold: This is for two classes, and the model ${kind}. Leave it out.`,
  );
}

/** Applies options that `checkAnswerOptions` has passed. */
export function answeredAs({ threshold }: AnswerOptions, answers: Answers, { classes }: Contract): Answers {
  const { predictions, probabilities } = answers;
  if (threshold === undefined || !classes || !probabilities) return answers;
  return {
    ...answers,
    predictions: predictions.map((_, row) => classes[Number(probabilities[2 * row + 1] >= threshold)]),
  };
}
