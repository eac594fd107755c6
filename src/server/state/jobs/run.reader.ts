import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import type { RunQuery, RunWithMetrics } from '../runs/run.dto.js';
import { BEST_FIRST } from '../runs/run.repository.js';

/** Reads jobs' runs for the API. `RunRepository` writes them. */
@Injectable()
export class RunReader {
  constructor(private readonly database: Database) {}

  find(id: string): Promise<RunWithMetrics | null> {
    return this.database.run.findUnique({ where: { id }, include: { metrics: true } });
  }

  /** The newest job comes first. Within a job, the final fit precedes the trials, which are ranked. */
  list(where: Pick<RunQuery, 'jobId' | 'kind'>, range?: { skip: number; take: number }): Promise<RunWithMetrics[]> {
    return this.database.run.findMany({
      where,
      orderBy: [{ jobId: 'desc' }, { kind: 'desc' }, ...BEST_FIRST],
      include: { metrics: true },
      ...range,
    });
  }
}
