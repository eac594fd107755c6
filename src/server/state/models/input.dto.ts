import { z } from 'zod';
import { COLUMN_TYPES } from '../../../compute/ml/data/frame.js';
import type { KnownInput } from '../../../compute/ml/inputs/known-inputs.js';

const MAX_SHOWN_VALUES = 10_000;

const valueSchema = z.union([z.number(), z.string()]);

export const inputSchema = z.object({
  name: z.string(),
  type: z.enum(COLUMN_TYPES),
  values: z
    .array(valueSchema)
    .optional()
    .describe('The known categories, sorted. Of more than 10,000, the commonest are listed.'),
  valueCount: z.int().optional().describe('The number of known categories.'),
  min: valueSchema.optional().describe('The least training value: a number, or a date in ISO 8601.'),
  max: valueSchema.optional().describe('The greatest training value.'),
  hasMissing: z.boolean().optional().describe('Whether any training row lacked a value.'),
});
export type InputDto = z.output<typeof inputSchema>;

export function toInputDto({ name, type, range, isComplete, ...known }: KnownInput): InputDto {
  const values = known.takesTimes ? undefined : known.values;
  const show = (value: string | number): string | number => {
    if (type !== 'date' && type !== 'timestamp') return value;
    const text = new Date(Number(value) * 1000).toISOString();
    return type === 'date' ? text.split('T')[0] : text.replace('.000Z', 'Z');
  };
  return {
    name,
    type,
    values: values
      ?.slice(0, MAX_SHOWN_VALUES)
      .sort((a, b) => (a < b ? -1 : 1))
      .map(show),
    valueCount: values?.length,
    min: range && show(range.min),
    max: range && show(range.max),
    hasMissing: isComplete === undefined ? undefined : !isComplete,
  };
}
