// This file exports the types of stored rows. Unlike database.ts, it may be imported by the API and the worker.
import type { Prisma } from './generated/client.js';

export type { Alias, ApiKey, Dataset, Job, JobStatus, Metric, ModelVersion, Part, Run } from './generated/client.js';

/**
 * Casts a value for writing to a JSON column. Prisma's input type rejects interfaces, although they serialise the same.
 */
export function toJson(value: unknown): Prisma.InputJsonValue {
  return value as Prisma.InputJsonValue;
}

/** Casts a JSON column's value back to the type that was written to it. */
export function fromJson<Stored>(value: Prisma.JsonValue): Stored {
  return value as Stored;
}
