import { z } from 'zod';

const tensorSchema = z.object({ name: z.string(), datatype: z.string(), shape: z.array(z.int()) });
export type TensorDescription = z.output<typeof tensorSchema>;

const inputSchema = tensorSchema.extend({
  data: z.array(z.unknown()).optional().describe('A value for each row. null is a missing one.'),
  parameters: z.object({ binary_data_size: z.int().nonnegative().optional() }).nullish(),
});
export type InferInput = z.output<typeof inputSchema>;

export const inferRequestSchema = z.object({
  id: z.string().nullish(),
  inputs: z.array(inputSchema).describe('One for each column, of shape [rows] or [rows, 1].'),
  outputs: z
    .array(z.object({ name: z.string() }))
    .nullish()
    .describe('By default all.'),
});

export const inferResponseSchema = z
  .object({
    model_name: z.string(),
    model_version: z.string(),
    id: z.string(),
    outputs: z.array(tensorSchema.extend({ data: z.array(z.union([z.string(), z.number(), z.boolean()])) })),
  })
  .meta({ id: 'InferResponse' });
export type InferResponse = z.output<typeof inferResponseSchema>;

export const modelMetadataSchema = z
  .object({
    name: z.string(),
    versions: z.array(z.string()),
    platform: z.string(),
    inputs: z.array(tensorSchema),
    outputs: z.array(tensorSchema),
    parameters: z.object({ classes: z.string().describe('A JSON list, in the order of `probabilities`.').optional() }),
  })
  .meta({ id: 'ModelMetadata' });
export type ModelMetadata = z.output<typeof modelMetadataSchema>;

export const serverMetadataSchema = z
  .object({ name: z.string(), version: z.string(), extensions: z.array(z.string()) })
  .meta({ id: 'ServerMetadata' });
export type ServerMetadata = z.output<typeof serverMetadataSchema>;

export const liveSchema = z.object({ live: z.boolean() });
export const readySchema = z.object({ name: z.string().optional(), ready: z.boolean() });
export type Readiness = z.output<typeof readySchema>;

export const inferErrorSchema = z.object({ error: z.string() }).meta({ id: 'InferenceError' });
