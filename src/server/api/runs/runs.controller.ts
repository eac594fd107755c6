import { Controller, Get, Param, Query } from '@nestjs/common';
import { Endpoint } from '../http/api-docs.js';
import { idOf } from '../http/id.pipe.js';
import { pageSchema, type Page } from '../../platform/database/pagination.js';
import {
  leaderboardSchema,
  runQuerySchema,
  runSchema,
  type Leaderboard,
  type RunDto,
  type RunQuery,
} from '../../state/runs/run.dto.js';
import { RunsService } from './runs.service.js';

@Controller('v1')
export class RunsController {
  constructor(private readonly runs: RunsService) {}

  @Get('runs')
  @Endpoint('read', "List runs: each job's final fit, then its trials from best to worst", pageSchema(runSchema))
  listRuns(@Query({ schema: runQuerySchema }) query: RunQuery): Promise<Page<RunDto>> {
    return this.runs.list(query);
  }

  @Get('jobs/:id/leaderboard')
  @Endpoint('read', "Get a search's trials from best to worst, also while it runs", leaderboardSchema)
  getLeaderboard(@Param('id', idOf('job')) id: string): Promise<Leaderboard> {
    return this.runs.leaderboard(id);
  }

  @Get('runs/:id')
  @Endpoint('read', 'Get a run', runSchema)
  getRun(@Param('id', idOf('run')) id: string): Promise<RunDto> {
    return this.runs.get(id);
  }
}
