// The dataset routes submit these job types.
import { resolveCleanColumns } from '../../../compute/tables/clean/clean-spec.js';
import { newId } from '../../platform/host/ids.js';
import { objectKeys } from '../../platform/store/object-store.js';
import {
  datasetIdOf,
  type CleanJobSpec,
  type CleanRequest,
  type DeriveJobSpec,
  type DeriveRequest,
  type IngestJobSpec,
  type Lineage,
} from '../datasets/dataset.dto.js';
import type { JobType } from './job-type.js';
import { datasetResultSchema } from './shared-schemas.js';

/** A file that is already in the store, under `objectKeys.upload(datasetId)`. */
type Upload = IngestJobSpec & { name?: string; fileName: string | null; sizeBytes: number };

export const ingestJob = {
  name: 'ingest',
  result: datasetResultSchema,
  readsModels: false,

  prepare({ datasetId, options, files, charset, name, fileName, sizeBytes }) {
    const spec: IngestJobSpec = { datasetId, options, files, charset };
    const lineage: Lineage = { operation: 'upload', parents: [], fileName, sizeBytes };
    return {
      queue: 'tables',
      spec,
      inputs: [],
      dataset: { id: datasetId, name: name ?? fileName ?? 'upload', lineage },
    };
  },

  temporaryObjects: (job) => [objectKeys.upload(datasetIdOf(job))],
} as const satisfies JobType<Upload>;

export const cleanJob = {
  name: 'clean',
  result: datasetResultSchema,
  readsModels: false,

  async prepare({ sourceId, name, ...steps }, { datasets }) {
    const source = await datasets.ready(sourceId);
    resolveCleanColumns(steps, source.columns);
    const spec: CleanJobSpec = { datasetId: newId(), sourceId, steps };
    const lineage: Lineage = { operation: 'clean', parents: [sourceId], spec: steps, steps: [] };
    return {
      queue: 'tables',
      spec,
      inputs: [sourceId],
      dataset: { id: spec.datasetId, name: name ?? source.name, lineage },
    };
  },
} as const satisfies JobType<CleanRequest & { sourceId: string }>;

export const deriveJob = {
  name: 'derive',
  result: datasetResultSchema,
  readsModels: false,

  async prepare({ name, ...query }, { datasets }) {
    const parents = [...new Set(Object.values(query.inputs))];
    for (const parent of parents) await datasets.ready(parent);
    const spec: DeriveJobSpec = { datasetId: newId(), ...query };
    const lineage: Lineage = { operation: 'derive', parents, ...query };
    return { queue: 'tables', spec, inputs: parents, dataset: { id: spec.datasetId, name, lineage } };
  },
} as const satisfies JobType<DeriveRequest>;
