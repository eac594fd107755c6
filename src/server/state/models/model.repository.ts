import { Injectable } from '@nestjs/common';
import type { RowSketch } from '../../../compute/ml/evaluation/seen-rows.js';
import type { KnownInput } from '../../../compute/ml/inputs/known-inputs.js';
import { OPEN_STATUSES } from '../lifecycle/job-state.js';
import { Database, type Prisma, type Transaction } from '../../platform/database/database.js';
import { fromJson, type ModelVersion } from '../../platform/database/rows.js';
import { announceChange, Notifications } from '../../platform/database/notifications.js';
import { notFound, Problem } from '../../platform/errors/problem.js';
import type { Warning } from '../../../shared/codes/codes.js';
import { breakingChange, newVersionWarnings, type Served } from './breaking-changes.js';
import { DEFAULT_ALIAS, parseModelRef, refOf } from './model-ref.js';
import type { DescribedVersion } from './model.dto.js';

const DESCRIBED = {
  run: { include: { metrics: true, job: { select: { spec: true } } } },
  aliases: { orderBy: { alias: 'asc' } },
} as const;

/** Stores model versions and aliases. Changes to one model are serialised by a lock on its row. */
@Injectable()
export class ModelRepository {
  constructor(
    private readonly database: Database,
    private readonly notifications: Notifications,
  ) {}

  async resolve(ref: string, transaction: Transaction = this.database): Promise<ModelVersion> {
    const { name, version, alias } = parseModelRef(ref);
    const find = (where: Prisma.ModelVersionWhereInput) =>
      transaction.modelVersion.findFirst({ where: { name, ...where }, orderBy: { version: 'desc' } });
    const aliased = version ? null : await find({ aliases: { some: { alias: alias ?? DEFAULT_ALIAS } } });
    const found = aliased ?? (alias ? null : await find({ version }));
    if (!found) throw notFound('model', ref);
    return found;
  }

  async describe(ref: string): Promise<DescribedVersion> {
    const { name, version } = await this.resolve(ref);
    const found = await this.database.modelVersion.findFirst({ where: { name, version }, include: DESCRIBED });
    if (!found) throw notFound('model', ref);
    return found;
  }

  /** Returns the newest version of each of the first `take` names after `afterName`. */
  async newestVersions(take: number, afterName?: string): Promise<DescribedVersion[]> {
    const newest = await this.database.modelVersion.groupBy({
      by: ['name'],
      where: { name: { gt: afterName } },
      orderBy: { name: 'asc' },
      _max: { version: true },
      take,
    });
    const OR = newest.map(({ name, _max }) => ({ name, version: _max.version ?? 0 }));
    return this.database.modelVersion.findMany({ where: { OR }, orderBy: { name: 'asc' }, include: DESCRIBED });
  }

  versions(name: string, take: number, below?: number): Promise<DescribedVersion[]> {
    return this.database.modelVersion.findMany({
      where: { name, version: { lt: below } },
      orderBy: { version: 'desc' },
      take,
      include: DESCRIBED,
    });
  }

  async versionNumbers(name: string): Promise<number[]> {
    const versions = await this.database.modelVersion.findMany({
      where: { name },
      orderBy: { version: 'asc' },
      select: { version: true },
    });
    return versions.map(({ version }) => version);
  }

  /** Returns undefined for a version made by 0.1.0. */
  async knownInputs({ name, version }: Pick<ModelVersion, 'name' | 'version'>): Promise<KnownInput[] | undefined> {
    const found = await this.database.versionInputs.findUnique({
      where: { name_version: { name, version } },
      select: { columns: true },
    });
    return found ? fromJson(found.columns) : undefined;
  }

  /** Returns undefined for a version made by 0.1.0. */
  async rowSketch({ name, version }: Pick<ModelVersion, 'name' | 'version'>): Promise<RowSketch | undefined> {
    const found = await this.database.versionInputs.findUnique({
      where: { name_version: { name, version } },
      select: { rowSketch: true },
    });
    return found ? fromJson(found.rowSketch) : undefined;
  }

  findByRun(runId: string): Promise<ModelVersion | null> {
    return this.database.modelVersion.findUnique({ where: { runId } });
  }

  async allObjectKeys(): Promise<string[]> {
    const versions = await this.database.modelVersion.findMany({ select: { objectKey: true } });
    return versions.map(({ objectKey }) => objectKey);
  }

  /** Adds a version. Returns its number, and a warning if the callers of its name cannot use it as they are. */
  async publish(
    transaction: Transaction,
    data: Omit<Prisma.ModelVersionUncheckedCreateInput, 'version'>,
  ): Promise<{ version: number; warnings: Warning[] }> {
    const { name } = data;
    const { lastVersion: version } = await transaction.model.upsert({
      where: { name },
      create: { name, lastVersion: 1 },
      update: { lastVersion: { increment: 1 } },
    });
    const served = await this.served(name, transaction);
    const added = await transaction.modelVersion.create({
      data: { ...data, version },
      select: { name: true, version: true, contract: true, reading: true },
    });
    await announceChange(transaction, 'models');
    return { version, warnings: newVersionWarnings(served, added) };
  }

  /**
   * Points an alias at a version. Returns the version that it held before, and how the move breaks its callers, if it does.
   * A `safe` move is refused in that case.
   */
  setAlias(
    name: string,
    alias: string,
    version: number,
    safe: boolean,
  ): Promise<{ previousVersion: number | null; breakage?: string }> {
    return this.change(name, async (transaction) => {
      const next = await this.resolve(refOf({ name, version }), transaction);
      const where = { name_alias: { name, alias } };
      const before = await transaction.alias.findUnique({ where });
      // A new alias has no callers yet, except that `production` takes over those of the bare name.
      const calledRef = before ? refOf(before) : alias === DEFAULT_ALIAS ? name : undefined;
      const breakage = calledRef && breakingChange(await this.resolve(calledRef, transaction), next);
      if (breakage && safe)
        throw new Problem(
          409,
          'breaks_callers',
          `${breakage} Change the callers, and then move the alias without safe.`,
        );
      await transaction.alias.upsert({ where, create: { name, alias, version }, update: { version } });
      return { previousVersion: before?.version ?? null, breakage };
    });
  }

  private async served(name: string, transaction: Transaction): Promise<Served | undefined> {
    const pinned = await transaction.modelVersion.findFirst({
      where: { name, aliases: { some: { alias: DEFAULT_ALIAS } } },
    });
    const version =
      pinned ?? (await transaction.modelVersion.findFirst({ where: { name }, orderBy: { version: 'desc' } }));
    return version ? { version, isPinned: pinned !== null } : undefined;
  }

  deleteAlias(name: string, alias: string): Promise<void> {
    return this.change(name, async (transaction) => {
      const { count } = await transaction.alias.deleteMany({ where: { name, alias } });
      if (count === 0) throw notFound('model', `${name}@${alias}`);
    });
  }

  /** Deletes one or all versions, and returns the object keys of their files for the caller to discard. */
  delete(ref: string, allVersions: boolean): Promise<string[]> {
    return this.change(parseModelRef(ref).name, async (transaction) => {
      const { name, version } = await this.resolve(ref, transaction);
      const where = allVersions ? { name } : { name, version };
      const held = await transaction.alias.findFirst({ where });
      if (held)
        throw new Problem(
          409,
          'version_in_use',
          `The alias ${held.alias} holds ${refOf(held)}. Move or delete the alias first.`,
        );
      const versions = await transaction.modelVersion.findMany({
        where,
        select: { name: true, version: true, objectKey: true },
      });
      const reader = await transaction.job.findFirst({
        where: { status: { in: OPEN_STATUSES }, inputs: { hasSome: versions.map(refOf) } },
      });
      if (reader)
        throw new Problem(
          409,
          'version_in_use',
          `The job ${reader.id} is scoring with the model. Wait for it, or cancel it.`,
        );
      await transaction.modelVersion.deleteMany({ where });
      return versions.map(({ objectKey }) => objectKey);
    });
  }

  private async change<Result>(name: string, work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    const result = await this.database.$transaction(async (transaction) => {
      const { count } = await transaction.model.updateMany({
        where: { name },
        data: { lastVersion: { increment: 0 } },
      });
      if (count === 0) throw notFound('model', name);
      const done = await work(transaction);
      await announceChange(transaction, 'models');
      return done;
    });
    this.notifications.emitHere('models');
    return result;
  }
}
