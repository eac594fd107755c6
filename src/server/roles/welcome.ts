import { isAbsolute, relative } from 'node:path';
import type { Config } from '../platform/settings/config.js';
import { packageFile } from '../platform/host/package-files.js';
import { shellWord } from '../platform/host/shell-words.js';

const SAMPLE_ROW = { vibration: 7.9, temperature: 88, hours: 14_200, maker: 'Borealis', fluid: null };

function samplePath(): string {
  const path = packageFile('examples/synthetic-pumps.csv');
  // npm runs scripts in the package's folder, and puts the user's working directory in INIT_CWD.
  const fromUser = relative(process.env.INIT_CWD ?? process.cwd(), path);
  return fromUser.startsWith('..') || isAbsolute(fromUser) ? path : fromUser;
}

function originOf(host: string, port: number): string {
  const reachable = host === '0.0.0.0' || host === '::' ? 'localhost' : host;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
}

/** Returns the start-up message: the address, and commands to paste that upload, tune and predict. */
export function welcome({ host, adminApiKey }: Config, port: number): string {
  const origin = originOf(host, port);
  const curl = adminApiKey ? 'curl -s -H "Authorization: Bearer $ADMIN_API_KEY"' : 'curl -s';
  const json = `-H 'content-type: application/json'`;
  return `fitserve is ready at ${origin} with the dashboard there and the API reference at /docs.

Upload a generated sample, tune a model and predict:

  ID=$(${curl} -F ${shellWord(`file=@${samplePath()}`)} '${origin}/v1/datasets?wait=60' | cut -d'"' -f4)
  ${curl} '${origin}/v1/jobs?wait=120' ${json} -d '{"type":"tune","datasetId":"'$ID'","target":"failed","model":"pumps"}'
  ${curl} '${origin}/v1/models/pumps/predict' ${json} -d '${JSON.stringify({ rows: [SAMPLE_ROW] })}'
`;
}
