import { z } from 'zod';
import { ESTIMATORS, STAGES } from '../../../compute/ml/catalog.js';
import { TASK_KINDS } from '../../../compute/ml/data/task.js';
import { higherIsBetter, METRIC_NAMES, taskOfMetric } from '../../../compute/ml/evaluation/metrics/metric-names.js';

const entrySchema = z.object({
  type: z.string(),
  description: z.string(),
  params: z.record(z.string(), z.unknown()).describe('A JSON Schema.'),
  differencesFromSpark: z.array(z.string()),
});
export type CatalogEntry = z.output<typeof entrySchema>;

export const catalogSchema = z
  .object({
    estimators: z.array(entrySchema.extend({ task: z.enum(TASK_KINDS) })),
    stages: z.array(entrySchema.extend({ takes: z.string(), gives: z.string() })),
    metrics: z.array(z.object({ name: z.string(), task: z.enum(TASK_KINDS), higherIsBetter: z.boolean() })),
  })
  .meta({ id: 'Catalog' });
export type Catalog = z.output<typeof catalogSchema>;

function entryOf({
  type,
  description,
  params,
  differences = [],
}: (typeof ESTIMATORS | typeof STAGES)[number]): CatalogEntry {
  return { type, description, params: z.toJSONSchema(params, { io: 'input' }), differencesFromSpark: [...differences] };
}

export function describeCatalog(): Catalog {
  return {
    estimators: ESTIMATORS.map((estimator) => ({ ...entryOf(estimator), task: estimator.task })),
    stages: STAGES.map((stage) => ({ ...entryOf(stage), takes: stage.takes, gives: stage.gives })),
    metrics: METRIC_NAMES.map((name) => ({ name, task: taskOfMetric(name), higherIsBetter: higherIsBetter(name) })),
  };
}
