import { Body, Controller, Get, Param, Post, Query, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Endpoint, FileEndpoint } from '../http/api-docs.js';
import { CallerSignal } from '../http/caller-signal.js';
import { idOf } from '../http/id.pipe.js';
import { offsetPageQuerySchema, pageSchema, type Page, type PageQuery } from '../../platform/database/pagination.js';
import { profileSchema, type Profile } from '../../../compute/tables/profile/profile-schema.js';
import {
  downloadQuerySchema,
  profileQuerySchema,
  queryRequestSchema,
  queryResultSchema,
  rowSchema,
  type DownloadQuery,
  type ProfileQuery,
  type QueryRequest,
  type QueryResult,
  type Row,
} from './contents.dto.js';
import { ContentsService } from './contents.service.js';

@ApiTags('Datasets')
@Controller('v1/datasets/:id')
export class ContentsController {
  constructor(private readonly contents: ContentsService) {}

  @Get('rows')
  @Endpoint('read', "List a dataset's rows, in file order", pageSchema(rowSchema))
  listRows(
    @Param('id', idOf('dataset')) id: string,
    @Query({ schema: offsetPageQuerySchema }) query: PageQuery,
    @CallerSignal() signal: AbortSignal,
  ): Promise<Page<Row>> {
    return this.contents.rows(id, query, signal);
  }

  @Get('profile')
  @Endpoint('read', 'Get statistics of the columns, overall and by a class', profileSchema)
  getProfile(
    @Param('id', idOf('dataset')) id: string,
    @Query({ schema: profileQuerySchema }) query: ProfileQuery,
    @CallerSignal() signal: AbortSignal,
  ): Promise<Profile> {
    return this.contents.profile(id, query, signal);
  }

  @Post('query')
  @Endpoint('read', 'Answer a small SELECT over the table `data`', queryResultSchema)
  queryDataset(
    @Param('id', idOf('dataset')) id: string,
    @Body({ schema: queryRequestSchema }) { sql }: QueryRequest,
    @CallerSignal() signal: AbortSignal,
  ): Promise<QueryResult> {
    return this.contents.query(id, sql, signal);
  }

  @Get('download')
  @FileEndpoint('read', 'Download a dataset', 'text/csv', 'application/vnd.apache.parquet')
  downloadDataset(
    @Param('id', idOf('dataset')) id: string,
    @Query({ schema: downloadQuerySchema }) query: DownloadQuery,
    @CallerSignal() signal: AbortSignal,
  ): Promise<StreamableFile> {
    return this.contents.download(id, query, signal);
  }
}
