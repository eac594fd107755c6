import { z } from 'zod';

/**
 * What the pipeline does with a parameter on the estimator's behalf. A role belongs to the parameter's schema and never to its name.
 * - `weightCol`, `offsetCol`: the parameter names a column, whose values become `TrainingSet.weights` or `Matrix.offset`.
 * - `decisionThreshold`: the parameter does not change the fit, so trials that differ only in it share one.
 */
export type ParameterRole = 'weightCol' | 'offsetCol' | 'decisionThreshold';

const roles = z.registry<{ role: ParameterRole }>();

export function withRole<Schema extends z.ZodType>(role: ParameterRole, schema: Schema): Schema {
  roles.add(schema, { role });
  return schema;
}

/** The name of the parameter that has the role, if the estimator has one. */
export function parameterWithRole({ params }: { params: z.ZodObject }, role: ParameterRole): string | undefined {
  return Object.keys(params.shape).find((name) => roles.get(params.shape[name] as z.ZodType)?.role === role);
}

export const weightCol = withRole(
  'weightCol',
  z
    .string()
    .min(1)
    .optional()
    .describe('A numeric column of row weights, for the fit alone. It is not used as a feature.'),
);

export const offsetCol = withRole(
  'offsetCol',
  z
    .string()
    .min(1)
    .optional()
    .describe('A numeric column that is added to the linear predictor, in predictions too. A missing value adds 0.'),
);
