import { Injectable } from '@nestjs/common';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { BodyRequest } from '../../../compute/tables/ingest/open-body.js';
import { Problem } from '../../platform/errors/problem.js';
import { Scratch } from '../../platform/host/scratch.js';
import { ApiRunners } from './api-runners.js';

/** Bodies beyond this many are refused, because they would only wait and use memory. */
const MAX_WAITING = 64;

export type BodyToOpen = Pick<BodyRequest, 'files' | 'expected' | 'options' | 'charset'> & { body: Uint8Array };

/** Opens a prediction's file in a runner, because such files are untrusted and slow to read. */
@Injectable()
export class BodyOpener {
  private waiting = 0;

  constructor(
    private readonly scratch: Scratch,
    private readonly runners: ApiRunners,
  ) {}

  async open({ body, ...request }: BodyToOpen): Promise<Uint8Array> {
    if (this.waiting >= MAX_WAITING)
      throw new Problem(503, 'overloaded', 'Too many files are waiting to be read. Try again shortly.');
    this.waiting++;
    try {
      return await this.scratch.withFolder(async (folder) => {
        const sourcePath = join(folder, 'body');
        await writeFile(sourcePath, body);
        return this.runners.run('openBody', { ...request, sourcePath, folder }, new AbortController().signal);
      });
    } finally {
      this.waiting--;
    }
  }
}
