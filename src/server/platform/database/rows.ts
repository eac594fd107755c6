// The types of stored rows. Unlike database.ts, this file is open to the API and the worker.
import type { Prisma } from './generated/client.js';

export type { Alias, ApiKey, Dataset, Job, JobStatus, Metric, ModelVersion, Part, Run } from './generated/client.js';

/** For writing a JSON column: Prisma's input type refuses interfaces, although they serialise alike. */
export function toJson(value: unknown): Prisma.InputJsonValue {
  return value as Prisma.InputJsonValue;
}

/** For reading a JSON column back as the type that was written to it. */
export function fromJson<Stored>(value: Prisma.JsonValue): Stored {
  return value as Stored;
}
