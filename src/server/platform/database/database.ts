import { PrismaPg } from '@prisma/adapter-pg';
import { Prisma, PrismaClient } from './generated/client.js';
import type { Postgres } from './postgres.js';

export { Prisma };
export type { Alias, ApiKey, Dataset, Job, JobStatus, Metric, ModelVersion, Part, Run } from './generated/client.js';

export type Transaction = Prisma.TransactionClient;

const CONNECTIONS = 10;

export class Database extends PrismaClient {
  constructor(postgres: Postgres, schema: string) {
    super({
      adapter: new PrismaPg(postgres.pool(CONNECTIONS), { schema, disposeExternalPool: true }),
      errorFormat: 'minimal',
      transactionOptions: { maxWait: 10_000, timeout: 30_000 },
    });
  }
}

/** For writing a JSON column: Prisma's input type refuses interfaces, although they serialise alike. */
export function toJson(value: unknown): Prisma.InputJsonValue {
  return value as Prisma.InputJsonValue;
}

/** For reading a JSON column back as the type that was written to it. */
export function fromJson<Stored>(value: Prisma.JsonValue): Stored {
  return value as Stored;
}

export function isUniqueViolation(error: unknown): boolean {
  return error instanceof Prisma.PrismaClientKnownRequestError && error.code === 'P2002';
}
