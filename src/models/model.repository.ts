import { Injectable } from '@nestjs/common';
import { Database, type Prisma, type Transaction } from '../platform/database/database.js';
import { notify } from '../platform/database/notifications.js';
import { notFound } from '../platform/http/problem.js';
import { parseModelRef } from './model-ref.js';
import type { VersionWithRun } from './model.dto.js';

const WITH_RUN = { run: { include: { metrics: true } } } as const;

@Injectable()
export class ModelRepository {
  constructor(private readonly database: Database) {}

  async resolve(ref: string): Promise<VersionWithRun> {
    const where = parseModelRef(ref);
    const version = await this.database.modelVersion.findFirst({
      where,
      orderBy: { version: 'desc' },
      include: WITH_RUN,
    });
    if (!version) throw notFound('model', ref);
    return version;
  }

  /** The newest version of each of the first `take` names after `afterName`. */
  async newestVersions(take: number, afterName?: string): Promise<VersionWithRun[]> {
    const newest = await this.database.modelVersion.groupBy({
      by: ['name'],
      where: { name: { gt: afterName } },
      orderBy: { name: 'asc' },
      _max: { version: true },
      take,
    });
    const OR = newest.map(({ name, _max }) => ({ name, version: _max.version ?? 0 }));
    return this.database.modelVersion.findMany({ where: { OR }, orderBy: { name: 'asc' }, include: WITH_RUN });
  }

  /** Returns the new version's number. Jobs that publish under one name at once take turns on the model's row. */
  async publish(
    transaction: Transaction,
    data: Omit<Prisma.ModelVersionUncheckedCreateInput, 'version'>,
  ): Promise<number> {
    const { name } = data;
    const { lastVersion: version } = await transaction.model.upsert({
      where: { name },
      create: { name, lastVersion: 1 },
      update: { lastVersion: { increment: 1 } },
    });
    await transaction.modelVersion.create({ data: { ...data, version }, select: { version: true } });
    await notify(transaction, 'models');
    return version;
  }
}
