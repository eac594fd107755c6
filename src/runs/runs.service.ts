import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database.js';
import { toPage, type Page } from '../platform/http/pagination.js';
import { notFound } from '../platform/http/problem.js';
import { toRunDto, type RunDto, type RunQuery } from './run.dto.js';
import { BEST_FIRST } from './run.repository.js';

@Injectable()
export class RunsService {
  constructor(private readonly database: Database) {}

  async list({ jobId, kind, limit, cursor }: RunQuery): Promise<Page<RunDto>> {
    if (jobId && (await this.database.job.count({ where: { id: jobId } })) === 0) throw notFound('job', jobId);
    const skip = Number(cursor ?? 0);
    const runs = await this.database.run.findMany({
      where: { jobId, kind },
      orderBy: [{ jobId: 'desc' }, { kind: 'desc' }, ...BEST_FIRST],
      include: { metrics: true },
      skip,
      take: limit + 1,
    });
    return toPage(runs.map(toRunDto), limit, () => String(skip + limit));
  }

  async get(id: string): Promise<RunDto> {
    const run = await this.database.run.findUnique({ where: { id }, include: { metrics: true } });
    if (!run) throw notFound('run', id);
    return toRunDto(run);
  }
}
