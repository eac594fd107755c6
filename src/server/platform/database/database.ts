import { PrismaPg } from '@prisma/adapter-pg';
import { Prisma, PrismaClient } from './generated/client.js';
import type { Postgres } from './postgres.js';

export { Prisma };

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

export function isUniqueViolation(error: unknown): boolean {
  return error instanceof Prisma.PrismaClientKnownRequestError && error.code === 'P2002';
}
