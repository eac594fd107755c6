import { z } from 'zod';
import { COLUMN_TYPES } from '../data/frame.js';
import { REGRESSION, TASK_KINDS, type Task } from '../data/task.js';
import { intervalsSchema } from './intervals.js';

export const labelSchema = z.union([z.string(), z.number(), z.boolean()]);

const inputSchema = z.object({ name: z.string(), type: z.enum(COLUMN_TYPES) });

export const signatureSchema = z.object({
  numbers: z.array(inputSchema).describe('The columns of the double input `numbers`. NaN is missing.'),
  strings: z
    .array(inputSchema.extend({ lowercase: z.boolean().describe('Whether the caller must lower-case the column.') }))
    .describe('The columns of the string input `strings`. An empty string is missing.'),
});
export type Signature = z.output<typeof signatureSchema>;

/** All that a caller of the ONNX file needs to know. Each field is also in the file's metadata, as JSON. */
export const contractSchema = z.object({
  task: z.enum(TASK_KINDS),
  target: z.string(),
  classes: z
    .array(labelSchema)
    .nullable()
    .describe('Of two classes, the second is the positive one. Null for regression.'),
  signature: signatureSchema,
  intervals: intervalsSchema.optional(),
  minOnnxRuntime: z
    .string()
    .optional()
    .describe('The oldest ONNX Runtime to run the file with. Versions made by fitserve 0.1.0 lack this field.'),
});
export type Contract = z.output<typeof contractSchema>;

export const taskOf = ({ classes }: Pick<Contract, 'classes'>): Task =>
  classes ? { kind: 'classification', classes } : REGRESSION;
