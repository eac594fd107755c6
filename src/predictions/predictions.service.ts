import { Injectable } from '@nestjs/common';
import { Problem } from '../platform/http/problem.js';
import { ModelCache } from './model.cache.js';
import type { PredictResponse } from './prediction.dto.js';

/** Checked by hand: a schema would copy every row of every request. */
function rowsOf(body: unknown): unknown[] {
  if (typeof body === 'object' && body !== null && 'rows' in body && Array.isArray(body.rows)) return body.rows;
  throw new Problem(422, 'invalid_body', 'Send {"rows": [{"column": value, …}]}, or CSV with a header row.');
}

@Injectable()
export class PredictionsService {
  constructor(private readonly cache: ModelCache) {}

  async predict(ref: string, body: unknown): Promise<PredictResponse> {
    const model = await this.cache.get(ref);
    return model.predict(Buffer.isBuffer(body) ? model.packer.packCsv(body) : model.packer.packObjects(rowsOf(body)));
  }
}
