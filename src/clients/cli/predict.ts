import { createReadStream, createWriteStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { rawBody, unwrap, warningCodes, type Schemas } from '../node/client.js';
import type { Session } from './session.js';
import { sayTable, sayWarnings } from './terminal.js';

/** The options that the endpoint and a score job share. */
interface AnswerOptions {
  threshold?: number;
  interval?: number;
}

export interface PredictOptions extends AnswerOptions {
  option?: Record<string, string>;
  value?: Record<string, string>;
  json?: boolean;
  strict?: boolean;
  raw?: boolean;
}

export async function predict(
  { client }: Session,
  ref: string,
  file: string | undefined,
  { option, value, json, raw, strict, threshold, interval }: PredictOptions,
): Promise<void> {
  if (value ? file : !file && process.stdin.isTTY)
    throw new Error('Give either a file of rows, or one row as --value COLUMN=VALUE.');
  const rows = value
    ? JSON.stringify({ rows: [value] })
    : await buffer(file && file !== '-' ? createReadStream(file) : process.stdin);
  const params = {
    path: { ref },
    query: { ...option, format: json ? ('json' as const) : ('csv' as const), raw, strict, threshold, interval },
  };
  const call = client.POST('/v1/models/{ref}/predict', { params, ...rawBody(new Blob([rows])), parseAs: 'text' });
  const answer = await unwrap(call);
  const codes = warningCodes((await call).response);
  if (json) sayWarnings((JSON.parse(answer) as Schemas['Predictions']).warnings ?? []);
  else if (codes.length > 0)
    sayWarnings([{ message: `The answer has warnings (${codes.join(', ')}). --json explains them.` }]);
  console.log(answer.trimEnd());
}

export interface BatchPredictionOptions extends AnswerOptions {
  keep?: string[];
  predictionColumn?: string;
  probabilities?: boolean;
  strict?: boolean;
  raw?: boolean;
  output?: string;
}

/** Runs a batch prediction, which the API and the command line call a `score` job. */
export async function predictBatch(
  session: Session,
  model: string,
  data: string,
  { keep, predictionColumn, probabilities, strict, threshold, interval, raw, output }: BatchPredictionOptions,
): Promise<void> {
  const job = await session.run({
    type: 'score',
    model,
    datasetId: await session.datasetIdOf(data),
    keep,
    predictionColumn,
    probabilities,
    strict,
    threshold,
    interval,
  });
  const { datasetId: id, metrics } = job.result as Schemas['DatasetResult'];
  if (metrics) sayTable(['metric', 'value'], Object.entries(metrics));
  const rows = await unwrap(
    session.client.GET('/v1/datasets/{id}/download', {
      params: { path: { id }, query: { raw: String(raw ?? false) } },
      parseAs: 'stream',
    }),
  );
  await pipeline(rows as unknown as AsyncIterable<Uint8Array>, output ? createWriteStream(output) : process.stdout);
}
