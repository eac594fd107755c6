import { applyDecorators, Controller, Get, Header, Param, Query, Req, StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { profileQuerySchema, type ProfileQuery } from '../datasets/contents.dto.js';
import { FileEndpoint } from '../http/api-docs.js';
import { CallerSignal } from '../http/caller-signal.js';
import { idOf } from '../http/id.pipe.js';
import { REPORT_POLICY } from '../../../compute/reports/page.js';
import { ReportsService } from './reports.service.js';

const ReportEndpoint = (summary: string): MethodDecorator =>
  applyDecorators(Header('content-security-policy', REPORT_POLICY), FileEndpoint('read', summary, 'text/html'));

const asPage = (html: string): StreamableFile =>
  new StreamableFile(Buffer.from(html), { type: 'text/html; charset=utf-8' });

@Controller('v1')
export class ReportsController {
  constructor(private readonly reports: ReportsService) {}

  @Get('datasets/:id/report')
  @ReportEndpoint("Get a dataset's statistics and charts, as one HTML file")
  getDatasetReport(
    @Param('id', idOf('dataset')) id: string,
    @Query({ schema: profileQuerySchema }) query: ProfileQuery,
    @CallerSignal() signal: AbortSignal,
  ): Promise<StreamableFile> {
    return this.reports.ofDataset(id, query, signal).then(asPage);
  }

  @Get('jobs/:id/report')
  @ReportEndpoint("Get a train or tune job's results and charts, as one HTML file")
  getJobReport(
    @Param('id', idOf('job')) id: string,
    @Req() { headers, host }: FastifyRequest,
    @CallerSignal() signal: AbortSignal,
  ): Promise<StreamableFile> {
    return this.reports
      .ofJob(id, `${headers['x-forwarded-proto'] === 'https' ? 'https' : 'http'}://${host}`, signal)
      .then(asPage);
  }
}
