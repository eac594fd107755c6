import { z } from 'zod';
import type { Warning } from '../../../../shared/codes/codes.js';
import type { Bounds } from '../model-choice.js';
import { isWithin, MEGABYTE, type ServingCost } from '../serving-cost.js';

/** A smaller rise of the loss is reported, but is no cause for a warning. */
const NOTABLE_COST = 0.01;

export const servingSchema = z.object({
  megabytes: z.number(),
  rowMicroseconds: z.number().describe('The time to answer one row on one thread, as the worker measured it.'),
  boundsCost: z
    .object({
      metric: z.string(),
      bounded: z.number(),
      unbounded: z.number(),
      models: z
        .object({ bounded: z.int(), unbounded: z.int() })
        .describe('The fitted models in the file. The loss does not show what fewer fold models or rows cost.'),
    })
    .optional()
    .describe(
      'If `search.maxRowMicroseconds` or `search.maxModelMegabytes` changed the model: the validation loss with and without them. An area counts as 1 minus itself.',
    ),
});
export type Serving = z.output<typeof servingSchema>;

const shown = (value: number): number => Number(value.toPrecision(3));

export const servingOf = ({ bytes, rowMicroseconds }: ServingCost, { loss }: Bounds): Serving => ({
  megabytes: shown(bytes / MEGABYTE),
  rowMicroseconds,
  boundsCost: loss,
});

/** A job without `bounds` is no automatic search, so its spec asked for the sample. */
export function sampledFitWarnings(fittedRows: number, allRows: number, bounds?: Bounds): Warning[] {
  const limits = `search.timeBudgetSeconds${bounds?.loss ? ', search.maxModelMegabytes or search.maxRowMicroseconds' : ''}`;
  const remedy = bounds ? `Raise ${limits}` : "Leave out the blend's sampleRows, maxRows and foldModels";
  const message = `The final fit had ${fittedRows} of the ${allRows} training rows. ${remedy} to use all.`;
  return fittedRows < allRows ? [{ code: 'fitted_on_sample', message }] : [];
}

export function boundsWarnings(measured: ServingCost, { limits, loss }: Bounds): Warning[] {
  const described = ({ bytes, rowMicroseconds }: ServingCost): string =>
    `${shown(bytes / MEGABYTE)} MB and ${rowMicroseconds} microseconds a row`;
  const options = 'search.maxModelMegabytes or search.maxRowMicroseconds';
  if (!isWithin(measured, limits)) {
    const message = `No trial fits the bounds of ${described(limits)}. The cheapest was taken, with ${described(measured)}. Use fewer columns, or raise ${options}.`;
    return [{ code: 'bounds_exceeded', message }];
  }
  if (!loss || loss.bounded <= (1 + NOTABLE_COST) * loss.unbounded) return [];
  const message = `To stay within ${described(limits)}, the model's validation loss by ${loss.metric} is ${shown(loss.bounded)} and not ${shown(loss.unbounded)}. Raise ${options} for the better model.`;
  return [{ code: 'bounds_cost_accuracy', message }];
}
